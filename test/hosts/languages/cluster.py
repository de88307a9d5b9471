"""Checks the recipe for Dask. The test puts the recipe before this, and its examples into EXAMPLE."""
from pathlib import Path

from distributed import Client, LocalCluster, Nanny, get_task_stream


class NannyWithoutDashboard(Nanny):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **{**options, "dashboard": False})


if __name__ == "__main__":
    # More entries than one block holds, with a few clouds all over.
    day, y, x = np.ogrid[:12, :900, :900]
    truth = (15 + 3 * np.sin(x / 31 + day / 9) * np.cos(y / 43)).astype("float32")
    gaps = (y % 300 // 5 == 30) & (x % 300 // 5 == 10) & (day % 4 == 1)
    coordinates = {"time": np.datetime64("2024-01-01", "ns") + np.arange(12) * np.timedelta64(1, "D")}
    coordinates |= {"lat": np.linspace(30, 39, 900), "lon": np.linspace(-9, 0, 900)}
    sea = xr.Dataset({"sst": (list(coordinates), np.where(gaps, np.nan, truth), {"units": "degC"})}, coordinates)
    sea = sea.chunk({"lat": 225, "lon": 225})
    folder = Path.cwd()

    # Without an address of their own, the status pages would listen on every interface.
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        worker_class=NannyWithoutDashboard,
        local_directory=str(folder),
    ) as cluster, Client(cluster) as client:
        client.wait_for_workers(2)
        with get_task_stream(client) as tasks:
            exec(EXAMPLE)
    workers = {task["worker"] for task in tasks.data if "fill_shard" in str(task["key"])}
    assert len(workers) == 2, workers

    values = filled.sst.values
    assert filled.sst.units == "degC" and filled.time.equals(sea.time)
    assert np.array_equal(values[~gaps], truth[~gaps])
    assert np.abs(values - truth).max() < 0.05

    flags = ["--model", "model.json", "--variable", "sst", "--quiet"]
    dtnn("complete", "sea.zarr", "-o", "alone.zarr", *flags)
    assert xr.open_zarr("alone.zarr").sst.values.tobytes() == values.tobytes()

    # One of the two shards does not make the store, so both had work.
    dtnn("complete", "sea.zarr", "-o", "half.zarr", "--shard", "1/2", *flags)
    assert not Path("half.zarr/.zmetadata").exists() and Path("filled.zarr/.zmetadata").exists()
