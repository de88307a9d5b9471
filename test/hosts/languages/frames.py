"""Checks the recipe for pandas. The test puts the recipe before this, and its examples into EXAMPLE."""
random = np.random.default_rng(0)
patient = np.repeat(np.arange(30), 6)
weight = random.normal(75, 12, 30)[patient] + random.normal(0, 0.5, patient.size)
truth = pd.DataFrame(
    {
        "patient": [f"p{number}" for number in patient],
        "date": pd.Timestamp("2024-01-01") + pd.to_timedelta(np.tile(np.arange(6) * 30, 30) + patient, unit="D"),
        "weight": weight,
        "waist": (weight * 1.1).astype("float32"),
        "pulse": pd.array(np.round(weight).astype(int), dtype="Int64"),
        "build": pd.Categorical(np.where(weight > 75, "=heavy", "light")),
        "smoker": pd.array(patient % 3 == 0, dtype="boolean"),
    },
    index=patient % 7,
).sample(frac=1, random_state=0)
measured = ["weight", "waist", "pulse", "build", "smoker"]
visits = truth.copy()
for name in measured:
    visits.loc[random.random(len(visits)) < 0.1, name] = None
given = visits.copy()

exec(EXAMPLE)

pd.testing.assert_frame_equal(visits, given)
pd.testing.assert_frame_equal(filled.mask(visits.isna().to_numpy()), visits, check_exact=True)
assert filled.dtypes.equals(truth.dtypes) and filled.notna().all(axis=None)
for name in measured:
    gaps = visits[name].isna().to_numpy()
    ours, true = filled[name].to_numpy()[gaps], truth[name].to_numpy()[gaps]
    if name in ("build", "smoker"):
        assert np.mean(ours == true) > 0.8, name
    else:
        assert np.abs(ours - true).mean() < 1.5, name

# The times of an index are used: by their order alone, the line would miss.
hours = np.cumsum(random.integers(1, 9, 80))
ramp = pd.DataFrame({"level": hours * 2.5}, index=pd.to_datetime(hours, unit="h"))
holed = ramp.copy()
holed.iloc[5:75:7] = np.nan
assert np.abs(fill_frame(holed) - ramp).to_numpy().max() < 0.5
