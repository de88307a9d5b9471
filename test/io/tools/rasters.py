"""The other side of gdal.test.ts.

    make FOLDER   has GDAL and Pillow write the variants, in FOLDER/stored and FOLDER/placed
    read FOLDER   prints, as JSON, what GDAL finds in each raster there
"""

import json
import sys
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array, osr
from PIL import Image

gdal.UseExceptions()
rng = np.random.default_rng(0)
HEIGHT, WIDTH = 37, 45
NORTH_UP = (500000, 30, 0, 4000000, 0, -30)
TILES = "TILED=YES BLOCKXSIZE=32 BLOCKYSIZE=16"


def waves(bands, top=255, dtype="u1"):
    y, x, band = np.ogrid[:HEIGHT, :WIDTH, :bands]
    return (top * (0.5 + 0.4 * np.sin(x / 5 + band) * np.cos(y / 4 + band) + 0.1 * rng.random((HEIGHT, WIDTH, bands)))).astype(dtype)


def holes():
    return np.where(rng.random((HEIGHT, WIDTH)) < 0.2, 0, 255).astype("u1")


def system(text):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(text)
    return reference


def save(path, values, options="", edit=lambda raster: None, driver="GTiff"):
    code = gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype)
    raster = gdal.GetDriverByName("MEM").Create("", values.shape[1], values.shape[0], values.shape[2], code)
    for band in range(values.shape[2]):
        raster.GetRasterBand(band + 1).WriteArray(values[..., band])
    edit(raster)
    gdal.GetDriverByName(driver).CreateCopy(str(path), raster, options=options.split())


def bands(raster):
    return [raster.GetRasterBand(band + 1) for band in range(raster.RasterCount)]


def codecs(folder):
    for name, values in {"bytes": waves(3), "shorts": waves(2, -9000, "i2"), "floats": waves(3, 9, "f4")}.items():
        for codec in ("ZSTD", "LERC", "LERC_DEFLATE", "LERC_ZSTD"):
            save(folder / f"{codec}-{name}.tif", values, f"COMPRESS={codec} BLOCKYSIZE=16")
            save(folder / f"{codec}-{name}-tiles.tif", values, f"COMPRESS={codec} INTERLEAVE=BAND {TILES}")
    save(folder / "zstd-predictor.tif", waves(2, 9, "f8"), "COMPRESS=ZSTD PREDICTOR=3 ZSTD_LEVEL=22")
    save(folder / "lerc-lossy.tif", waves(1, 9000, "u2"), "COMPRESS=LERC MAX_Z_ERROR=3")
    save(folder / "lerc-flat.tif", np.full((HEIGHT, WIDTH, 2), (3, 7), "u2"), "COMPRESS=LERC")
    save(folder / "lerc-few-values.tif", waves(3) // 100 * 90, "COMPRESS=LERC")
    save(folder / "lerc-noise.tif", rng.normal(size=(HEIGHT, WIDTH, 3)), "COMPRESS=LERC")
    # Cells whose least values fit each narrower type, some of them flat or zero, and a few values far apart.
    levels = np.kron(rng.choice([0, 3, 200, -5, -9000, 60000, 2**27, 0.5, 0.1], (5, 6)), np.ones((8, 8)))[:HEIGHT, :WIDTH]
    cells = (levels + (np.arange(HEIGHT) > 15)[:, None] * rng.choice([0, 1, 9000], levels.shape))[..., None]
    for dtype in ("i2", "u2", "i4", "u4", "f4", "f8"):
        values = cells if dtype[0] == "f" else cells.astype("i8")
        save(folder / f"lerc-cells-{dtype}.tif", values.astype(dtype), "COMPRESS=LERC MAX_Z_ERROR=0.5")
    save(folder / "lerc-wide.tif", rng.integers(0, 2**29, (9, 300, 1), "u4"), "COMPRESS=LERC")
    slope = (np.arange(WIDTH) * 5 + rng.integers(0, 2, (HEIGHT, WIDTH))).astype("u1")
    save(folder / "lerc-slope-alpha.tif", np.dstack([slope, slope[::-1], slope, holes()]), "COMPRESS=LERC PHOTOMETRIC=RGB ALPHA=YES")
    save(folder / "lerc-slope.tif", np.dstack([slope, slope[::-1]]), "COMPRESS=LERC")
    save(folder / "lerc-nan.tif", np.where(holes()[..., None], waves(2, 9, "f4"), np.nan), "COMPRESS=LERC INTERLEAVE=BAND")
    save(folder / "lerc-alpha.tif", np.dstack([waves(3), holes()]), "COMPRESS=LERC PHOTOMETRIC=RGB ALPHA=YES")
    for count in (1, 2, 3, 4):
        save(folder / f"jpeg-{count}.tif", waves(count), "COMPRESS=JPEG BLOCKYSIZE=16")
    save(folder / "jpeg-ycbcr.tif", waves(3), f"COMPRESS=JPEG PHOTOMETRIC=YCBCR {TILES}")
    save(folder / "jpeg-planes.tif", waves(5), "COMPRESS=JPEG INTERLEAVE=BAND JPEGTABLESMODE=0")
    for bits in (1, 3, 7, 10, 12, 14):
        values = waves(2, 2**bits - 0.01, "u1" if bits < 8 else "u2")
        save(folder / f"bits-{bits}.tif", values, f"NBITS={bits} COMPRESS=LZW {TILES}")
        save(folder / f"bits-{bits}-big.tif", values, f"NBITS={bits} ENDIANNESS=BIG INTERLEAVE=BAND")

    # Row n has a white and a black run of n, and the last rows use every code for longer ones.
    lengths = [*range(64), *range(64, 2700, 64)]
    runs = np.array([(np.arange(5500) // max(n, 1) % 2 == 1) | (n == 0) for n in lengths])
    for codec in ("CCITTRLE", "CCITTFAX3", "CCITTFAX4"):
        save(folder / f"{codec}.tif", (holes() > 0)[..., None].astype("u1"), f"NBITS=1 COMPRESS={codec} {TILES}")
    save(folder / "every-run.tif", runs[..., None].astype("u1"), "NBITS=1 COMPRESS=CCITTRLE")
    blobs = Image.fromarray(waves(1)[..., 0] > 140)
    blobs.save(folder / "fax-2d.tif", compression="group3", tiffinfo={292: 5})
    blobs.save(folder / "fax-reversed.tif", compression="group4", tiffinfo={266: 2})


def masked(flags):
    def edit(raster):
        for band in bands(raster)[: 1 if flags else None]:
            band.CreateMaskBand(flags)
            band.GetMaskBand().WriteArray(holes())

    return edit


def gaps(folder):
    save(folder / "alpha.tif", np.dstack([waves(3), holes()]), "PHOTOMETRIC=RGB ALPHA=YES")
    save(folder / "alpha-grey.tif", np.dstack([waves(1, 9000, "u2"), 257 * holes().astype("u2")]), "ALPHA=PREMULTIPLIED")
    save(folder / "mask-file.tif", waves(3), edit=masked(gdal.GMF_PER_DATASET))
    save(folder / "mask-for-each-band.tif", waves(3), edit=masked(0))
    save(folder / "mask-file-envi.img", waves(3), edit=masked(gdal.GMF_PER_DATASET), driver="ENVI")
    save(folder / "mask-appended.jpg", waves(1), edit=masked(gdal.GMF_PER_DATASET), driver="JPEG")
    with_colour = np.where(holes()[..., None], waves(3) % 4, (1, 2, 3)).astype("u1")
    save(folder / "colour-of-gaps.tif", with_colour, edit=lambda raster: raster.SetMetadataItem("NODATA_VALUES", "1 2 3"))

    def each_band_its_own(raster):
        for value, band in enumerate(bands(raster)):
            band.SetNoDataValue(value)

    save(folder / "nodata-for-each-band.tif", waves(3) % 5, "PROFILE=BASELINE", each_band_its_own)
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
    save(folder / "mask-page.tif", waves(3), edit=masked(gdal.GMF_PER_DATASET))


def pictures(folder):
    for name, options in {"420": {}, "422": {"subsampling": 1}, "progressive": {"progressive": True}}.items():
        Image.fromarray(waves(3) // 128 * 200).save(folder / f"edges-{name}.jpg", **options)


def places(folder):
    def at(transform, text):
        def edit(raster):
            raster.SetGeoTransform(transform)
            raster.SetSpatialRef(system(text))

        return edit

    def spectral(raster):
        at(NORTH_UP, "EPSG:32633")(raster)
        for index, band in enumerate(bands(raster)):
            band.SetScale(0.02 * (index + 1))
            band.SetOffset(-273.15)
            band.SetMetadata({"wavelength": str(450.5 + 100 * index), "wavelength_units": "Nanometers"})
            band.ComputeStatistics(False)

    def at_centres(raster):
        at((10, 0.25, 0, 50, 0, -0.5), "EPSG:4326")(raster)
        raster.SetMetadataItem("AREA_OR_POINT", "Point")

    values = waves(3)
    save(folder / "spectral.tif", values, edit=spectral)
    save(folder / "sidecar.tif", values, "PROFILE=BASELINE", spectral)
    save(folder / "centres.tif", values, edit=at_centres)
    save(folder / "turned.tif", values, edit=at((500000, 24, 18, 4000000, 18, -24), "EPSG:32719"))
    save(folder / "south-up.tif", values, edit=at((500000, 30, 0, 4000000, 0, 30), "EPSG:26911"))
    save(folder / "web.tif", values, edit=at(NORTH_UP, "EPSG:3857"))
    save(folder / "etrs.tif", values, edit=at(NORTH_UP, "EPSG:25832"))
    spelled_out = {
        "sinusoidal": "+proj=sinu +R=6371007.181",
        "equal-area": "+proj=aea +lat_0=23 +lat_1=29.5 +lat_2=45.5 +lon_0=-96 +datum=WGS84",
        "conformal": "+proj=lcc +lat_0=42.5 +lat_1=25 +lat_2=60 +lon_0=-100 +x_0=7 +y_0=9 +datum=NAD83",
        "azimuthal": "+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000 +datum=WGS84",
        "transverse": "+proj=tmerc +lat_0=4 +lon_0=13 +k=0.9999 +x_0=500 +datum=WGS84",
        "polar": "+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=-45 +a=6378273 +rf=298.25",
    }
    for name, text in spelled_out.items():
        save(folder / f"{name}.tif", values, edit=at(NORTH_UP, text))
    save(folder / "world.png", values, "WORLDFILE=YES", at(NORTH_UP, "EPSG:32633"), "PNG")
    save(folder / "albers.img", values, edit=at(NORTH_UP, "+proj=aea +lat_1=30 +lat_2=45 +lon_0=-90 +datum=WGS84"), driver="ENVI")
    save(folder / "utm.img", values, edit=at((500000, 24, 18, 4000000, 18, -24), "EPSG:26711"), driver="ENVI")
    for path in folder.glob("*.img.aux.xml"):
        path.unlink()


def make(folder):
    for name, makers in {"stored": (codecs, gaps, pictures), "placed": (places,)}.items():
        (folder / name).mkdir()
        for maker in makers:
            maker(folder / name)


def describe(path):
    """Its values go beside it as a .npy file, with NaN in the gaps."""
    raster = gdal.Open(str(path))
    values = np.dstack([np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray(), np.nan) for band in bands(raster)])
    if bands(raster)[-1].GetColorInterpretation() == gdal.GCI_AlphaBand:
        values[values[..., -1] == 0] = np.nan
    np.save(f"{path}.npy", values.astype("f8"))
    reference = raster.GetSpatialRef()
    return {
        "transform": [round(value, 6) + 0.0 for value in raster.GetGeoTransform()],
        "system": reference and reference.ExportToProj4().replace(" +towgs84=0,0,0,0,0,0,0", ""),
        "scalings": [[band.GetScale() or 1, band.GetOffset() or 0] for band in bands(raster)],
        "wavelengths": [[band.GetMetadataItem(key) for key in ("wavelength", "wavelength_units")] for band in bands(raster)],
        "bits": raster.GetRasterBand(1).GetMetadataItem("NBITS", "IMAGE_STRUCTURE"),
        "hasStatistics": any("STATISTICS_MEAN" in band.GetMetadata() for band in bands(raster)),
    }


def read(folder):
    rasters = [path for path in sorted(folder.iterdir()) if path.suffix in (".tif", ".img", ".png", ".jpg")]
    print(json.dumps({path.name: describe(path) for path in rasters}))


{"make": make, "read": read}[sys.argv[1]](Path(sys.argv[2]))
