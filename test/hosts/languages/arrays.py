"""Checks the recipe for NumPy. The test puts the recipe before this, and its examples into EXAMPLE."""
i, j, k = np.ogrid[:20, :24, :6]
truth = np.sin(i / 5 + k / 3) * np.cos(j / 7) + 2
gaps = np.random.default_rng(0).random(truth.shape) < 0.3
cube = np.asfortranarray(np.where(gaps, np.nan, truth))

exec(EXAMPLE)

for result in filled, by_the_paper:
    assert result.shape == cube.shape and result.dtype == cube.dtype
    assert np.array_equal(result[~gaps], cube[~gaps])
    assert np.sqrt(np.mean((result - truth)[gaps] ** 2)) < 0.1 * truth.std()
assert not np.array_equal(filled, by_the_paper)

try:
    fill_array(cube, "--method", "none")
except subprocess.CalledProcessError as error:
    assert error.returncode == 2
else:
    raise AssertionError("A bad flag raised nothing.")
