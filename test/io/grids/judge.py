"""Writes grids with netCDF4, xarray, Zarr and h5py, and then checks with them what dtnn made of each.

`make FOLDER` leaves each file in FOLDER/in, and the values that its own library reads in FOLDER/values.
`check FOLDER` expects each in FOLDER/out, with its gaps set to FILL and its first entry made a gap.
"""

import sys
from pathlib import Path

import h5py
import netCDF4
import numcodecs
import numpy as np
import pandas as pd
import xarray as xr
import zarr

FILL = 12
PACKED = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 10.0, "_FillValue": -32768}
BLOSC = [numcodecs.Blosc(name, 3, i % 3) for i, name in enumerate(["lz4", "zstd", "blosclz", "zlib", "lz4hc"])]
ZARR = {
    **{f"blosc-{codec.cname}": {"compressor": codec} for codec in BLOSC},
    "zstd": {"compressor": numcodecs.Zstd(), **PACKED},
    "gzip": {"compressor": numcodecs.GZip(), "dtype": "float32", "_FillValue": -9999.9},
    "lz4": {"compressor": numcodecs.LZ4(), "filters": [numcodecs.Shuffle(8)]},
    "raw": {"compressor": None},
}


def sea():
    random = np.random.default_rng(0)
    values = random.integers(0, 80, (5, 7, 9)) / 4
    values[random.random(values.shape) < 0.2] = np.nan
    return xr.Dataset(
        {"v": (("time", "lat", "lon"), values, {"units": "°C"}), "wind": ("time", np.arange(5, dtype="i1"))},
        {"time": pd.date_range("2024-01-01", periods=5), "lat": np.linspace(30, 36, 7), "lon": np.arange(9.0)},
        {"title": "A sea", "version": 1.0},
    )


def make(folder):
    grid = sea()
    for kind in ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4_CLASSIC"]:
        grid.to_netcdf(folder / f"{kind}.nc", format=kind, encoding={"v": PACKED}, unlimited_dims=["time"])
    grid.to_netcdf(folder / "scipy.nc", engine="scipy")
    named = grid.assign(name=("time", list("abcde")))
    named.to_netcdf(folder / "deflate.nc", encoding={"v": {"zlib": True, "fletcher32": True, "chunksizes": (2, 4, 4)}})
    for kind, dtype in [("NETCDF3_64BIT_DATA", "u8"), ("NETCDF3_CLASSIC", "i2"), ("NETCDF4", "i4")]:
        with netCDF4.Dataset(folder / f"unwritten-{dtype}.nc", "w", format=kind) as file:
            file.createDimension("record", None)
            file.createDimension("n", 3)
            file.createVariable("v", dtype, ("record", "n"))[[0, 2]] = [[1, 2, 3], [4, 5, 6]]
    for name, encoding in ZARR.items():
        named.to_zarr(folder / f"{name}.zarr", encoding={"v": {"chunks": (2, 4, 9), **encoding}})
    zarr.open(folder / "plain.zarr", "w").array("run/v", grid.v.values.astype(">f4"), chunks=3, order="F")
    for name, dtype, libver in [("big-endian", ">f8", "earliest"), ("half", "f2", "latest")]:
        with h5py.File(folder / f"{name}.h5", "w", libver=libver) as file:
            file.create_dataset("run/v", data=grid.v.values.astype(dtype), compression="gzip", shuffle=True)
            file["run/table"] = np.zeros(2, [("a", "i4"), ("b", "f8")])
            file["run/loop"], file["nowhere"] = file["/"], h5py.SoftLink("/absent")
    for path in folder.iterdir():
        np.save(folder.parent / "values" / f"{path.name}.npy", load(path)[0])

    with h5py.File(folder.parent / "refused.h5", "w") as file:
        file.create_dataset("lzf", data=np.zeros((9, 9)), compression="lzf")
        layout = h5py.VirtualLayout((3,), "f8")
        layout[:] = h5py.VirtualSource("other.h5", "v", (3,))
        file.create_virtual_dataset("virtual", layout)


def load(path):
    """The values of the data, and a description of everything else."""
    if path.suffix == ".h5":
        with h5py.File(path) as file:
            data = file["run/v"]
            return data[()].astype(float), (data.dtype, data.compression, list(file), file["run/table"][()].tolist())
    if path.name == "plain.zarr":
        data = zarr.open(path, "r")["run/v"]
        return data[...].astype(float), (data.dtype, data.order, data.chunks)
    if path.name.startswith("unwritten"):
        with netCDF4.Dataset(path) as file:
            return file["v"][:].astype(float).filled(np.nan), (file.data_model, file.dimensions["record"].isunlimited())
    grid = xr.open_zarr(path, chunks=None, consolidated=True) if path.suffix == ".zarr" else xr.open_dataset(path)
    encoding = {key: value for key, value in grid.v.encoding.items() if key != "source"}
    return grid.v.values.astype(float), repr((grid.drop_vars("v").to_dict(), grid.v.attrs, encoding))


def check(folder):
    for path in (folder / "in").iterdir():
        (before, rest), (after, kept) = load(path), load(folder / "out" / path.name)
        expected = np.nan_to_num(before, nan=FILL)
        expected.flat[0] = np.nan
        assert np.allclose(after, expected, rtol=1e-6, equal_nan=True), path.name
        assert kept == rest, f"{path.name}: {rest} became {kept}"
    source = xr.open_dataset(folder / "in/NETCDF3_CLASSIC.nc").load()
    for name in ["new.nc", "new.h5"]:
        assert xr.open_dataset(folder / name, engine="netcdf4").load().identical(source), name
    assert xr.open_zarr(folder / "new.zarr", chunks=None, consolidated=True).load().identical(source)
    with netCDF4.Dataset(folder / "bare.nc", "a") as file:
        assert list(file.variables) == ["data"] and file["data"].shape == (2, 3)
        file.title = "It can be added to."
    print("agreed")


if __name__ == "__main__":
    command, root = sys.argv[1], Path(sys.argv[2])
    if command == "make":
        for name in ["in", "values"]:
            (root / name).mkdir()
    make(root / "in") if command == "make" else check(root)
