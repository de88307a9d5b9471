"""Has the field's own tools write small files, in the variants that dtnn reads."""

import subprocess

import h5py
import nibabel
import numpy as np
import scipy.io
import scipy.sparse
import tifffile
from load import ENVI_ORDERS, ENVI_TYPES
from PIL import Image, PngImagePlugin

rng = np.random.default_rng(0)
NUMBERS = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]
OTHER_VARIABLES = {
    "title": "naïve",
    "z": np.array([[1 + 2j, 3 - 4j]]),
    "cell": np.array([["a", np.array([[1.5, 2.5]])]], object),
    "info": {"rate": 25.0, "unit": "Hz"},
    "sparse": scipy.sparse.csc_matrix([[0, 2.5], [1, 0], [0, 0]]),
    "nothing": np.zeros((0, 3)),
}


def noise(dtype, shape=(5, 7, 6)):
    dtype = np.dtype(dtype)
    if dtype.kind in "fb":
        return (rng.normal(size=shape) * 100).astype(dtype) if dtype.kind == "f" else rng.random(shape) > 0.5
    limits = np.iinfo(dtype)
    return rng.integers(limits.min, limits.max, shape, dtype.newbyteorder("="), endpoint=True).astype(dtype)


def numpy_files(folder):
    for dtype in NUMBERS + ["f2", "?"]:
        np.save(folder / f"{np.dtype(dtype)}.npy", noise(dtype))
        np.save(folder / f"{np.dtype(dtype)}-big-fortran.npy", np.asfortranarray(noise(">" + dtype)))
    np.save(folder / "every-half.npy", np.arange(65536, dtype="u2").view("f2").reshape(64, 32, 32))
    for version in (2, 3):
        with open(folder / f"version{version}.npy", "wb") as file:
            np.lib.format.write_array(file, noise("f4"), (version, 0))
    for save in (np.savez, np.savez_compressed):
        save(folder / f"{save.__name__}.npz", mask=noise("?"), cube=noise("f4"), names=["é", "b"], z=[1j], rate=25)


def save_v73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            kind = {"float64": "double", "float32": "single"}.get(value.dtype.name, value.dtype.name)
            file.create_dataset(name, data=value.T, compression="gzip").attrs["MATLAB_class"] = np.bytes_(kind)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def add_other_variables_v73(path):
    """OTHER_VARIABLES, laid out as MATLAB does."""

    def put(group, name, kind, value):
        item = group.create_group(name) if value is None else group.create_dataset(name, data=np.atleast_2d(value).T)
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    def text(group, name, value):
        return put(group, name, "char", np.frombuffer(value.encode("utf-16-le"), "u2"))

    with h5py.File(path, "r+") as file:
        references = file.create_group("#refs#")
        text(file, "title", "naïve")
        put(file, "z", "double", OTHER_VARIABLES["z"].view([("real", "f8"), ("imag", "f8")]))
        items = [text(references, "a", "a").ref, put(references, "b", "double", [1.5, 2.5]).ref]
        put(file, "cell", "cell", np.array(items, h5py.ref_dtype))
        info = put(file, "info", "struct", None)
        fields = np.array([np.frombuffer(name, "S1") for name in (b"rate", b"unit", b"")], object)[:2]
        info.attrs.create("MATLAB_fields", fields, dtype=h5py.vlen_dtype("S1"))
        put(info, "rate", "double", 25.0)
        text(info, "unit", "Hz")
        sparse, matrix = put(file, "sparse", "double", None), OTHER_VARIABLES["sparse"]
        sparse.attrs["MATLAB_sparse"] = np.uint64(3)
        sparse.update(data=matrix.data, ir=matrix.indices.astype("u8"), jc=matrix.indptr.astype("u8"))
        put(file, "nothing", "double", np.array([0, 3], "u8")).attrs["MATLAB_empty"] = np.uint8(1)


def mat_files(folder):
    for dtype in NUMBERS + ["?"]:
        scipy.io.savemat(folder / f"{np.dtype(dtype)}.mat", {"X": noise(dtype)}, do_compression=dtype[0] != "i")
    for dtype in ("u1", "i2", "i8", "f4", "f8"):
        save_v73(folder / f"{np.dtype(dtype)}-v73.mat", {"X": noise(dtype), "bands": noise("f8", (1, 6))})
    cube = noise("f8")
    for compressed in (False, True):
        variables = {"mask": noise("?"), "X": cube} | OTHER_VARIABLES
        scipy.io.savemat(folder / f"workspace-{compressed}.mat", variables, do_compression=compressed)
    # The same workspace twice: SciPy cannot read version 7.3, so the twin says what is in it.
    save_v73(folder / "workspace-v73.mat", {"X": cube})
    add_other_variables_v73(folder / "workspace-v73.mat")
    scipy.io.savemat(folder / "workspace-v73.twin", {"X": cube} | OTHER_VARIABLES, appendmat=False)


def nifti_files(folder):
    affine = np.array([[0, -2, 0, 90], [2, 0, 0, -126], [0, 0, 2.5, -72], [0, 0, 0, 1]])
    for dtype in NUMBERS:
        nibabel.Nifti1Image(noise(dtype), affine, dtype=dtype).to_filename(folder / f"{np.dtype(dtype)}.nii")
    for kind in (nibabel.Nifti1Image, nibabel.Nifti2Image, nibabel.Nifti1Pair):
        for order, name in (("<", "little"), (">", "big")):
            # Floats stored as int16 get a slope and an intercept.
            image = kind(noise("f8", (5, 7, 6, 2)) + 500, affine, kind.header_class(endianness=order), dtype="i2")
            image.header["descrip"] = "a description"
            image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"an extension"))
            image.to_filename(folder / f"{kind.__name__}-{name}.{'hdr' if kind is nibabel.Nifti1Pair else 'nii.gz'}")


def envi_files(folder):
    for index, (code, dtype) in enumerate(ENVI_TYPES.items()):
        for interleave, order in ENVI_ORDERS.items():
            cube, offset = noise("<>"[index % 2] + dtype), index * 3
            cube[1, 2, 3:] = 99
            (folder / f"{dtype}-{interleave}.img").write_bytes(b"x" * offset + cube.transpose(order).tobytes())
            (folder / f"{dtype}-{interleave}.hdr").write_text(
                f"ENVI\ndescription = {{\n a = b }}\nsamples = 7\nlines   = 5\nbands = 6\nheader offset = {offset}\n"
                f"data type = {code}\ninterleave = {interleave}\nbyte order = {index % 2}\n"
                "map info = {UTM, 1, 1, 5e5, 4e6, 30, 30, 11, North}\nwavelength = {400, 500,\n600, 700, 800, 900}\n"
                + ("data ignore value = 99\n" if interleave == "bil" else "")
            )


def tiff_files(folder):
    def save(name, data, photometric="minisblack", **options):
        tifffile.imwrite(folder / f"{name}.tif", data, photometric=photometric, **options)

    for dtype in NUMBERS + ["f2", "?"]:
        save(np.dtype(dtype), noise(dtype), rowsperstrip=3)
    for order, name in (("<", "little"), (">", "big")):
        for dtype in ("u1", "i2", "u4"):
            options = dict(byteorder=order, compression="zlib", predictor=True, metadata=None)
            save(f"tiles-{dtype}-{name}", noise(dtype, (20, 37, 5)), tile=(16, 16), planarconfig="contig", **options)
            save(f"planes-{dtype}-{name}", noise(dtype, (5, 20, 37)), rowsperstrip=6, planarconfig="separate", **options)
        save(f"bigtiff-{name}", noise("f4"), bigtiff=True, byteorder=order)
    save("rgb-stack", noise("u2", (4, 5, 7, 3)), "rgb")
    save("four-axes", noise("u1", (2, 4, 5, 7)))
    save("palette", noise("u1"), "palette", colormap=noise("u2", (3, 256)))
    save("imagej", noise("u2", (4, 2, 5, 7)), imagej=True, metadata={"axes": "TCYX"}, resolution=(2, 3))
    save("imagej-one-directory", noise("u2"), imagej=True, truncate=True, metadata={"axes": "ZYX"})
    save("ome", noise("u2"), ome=True)
    cube = noise("i2", (6, 5, 7))
    cube[2:, 1, 3] = -9999
    geo = [(33550, "d", 3, (30, 30, 0)), (33922, "d", 6, (0, 0, 0, 5e5, 4e6, 0)), (42113, "s", 0, "-9999")]
    geo += [(34735, "H", 8, (1, 1, 0, 1, 3072, 0, 1, 32611)), (42112, "s", 0, "<GDALMetadata/>")]
    save("geo", cube, planarconfig="separate", extratags=geo, metadata=None)
    with tifffile.TiffWriter(folder / "overview.tif") as file:
        file.write(noise("u1", (8, 8)), metadata=None)
        file.write(noise("u1", (4, 4)), subfiletype=1, metadata=None)

    # Large and repetitive enough to fill LZW's table several times.
    for dtype, shape, predictor in (("u1", (90, 130, 3), 1), ("u1", (90, 130, 3), 2), ("u2", (90, 130), 2), ("f4", (90, 130), 3)):
        image = Image.fromarray((noise("u1", shape) // 64).astype(dtype))
        image.save(folder / f"lzw-{dtype}-{predictor}.tif", compression="tiff_lzw", tiffinfo={317: predictor})
    Image.fromarray(np.zeros((900, 700), "u1")).save(folder / "lzw-flat.tif", compression="tiff_lzw")
    Image.fromarray(noise("u1", (40, 300)) // 200).save(folder / "packbits.tif", compression="packbits")


def ffmpeg(path, pixels, frames, size="34x22", *flags):
    source = ["-f", "lavfi", "-i", f"testsrc=size={size}", "-frames:v", str(frames), "-pix_fmt", pixels]
    subprocess.run(["ffmpeg", "-v", "error", *source, "-strict", "-1", *flags, path], check=True)


def picture_files(folder):
    for pixels in ("gray", "gray12le", "gray16le", "yuv411p", "yuv422p", "yuv444p", "yuv420p10le", "yuv444p16le"):
        ffmpeg(folder / f"{pixels}.y4m", pixels, 3)
    ffmpeg(folder / "odd.y4m", "yuv420p", 3, "33x21")
    for pixels in ("gray16be", "rgb48be"):
        ffmpeg(folder / f"{pixels}.png", pixels, 1, "34x22", "-pred", "mixed")
    ffmpeg(folder / "interlaced.png", "rgb24", 1, "35x21", "-flags", "+ildct")

    text = PngImagePlugin.PngInfo()
    text.add_text("Comment", "a comment")
    picture = noise("u1", (9, 11, 4))
    picture[2:4, 3:8, 3] = 0
    for mode in ("1", "L", "LA", "RGB", "RGBA"):
        Image.fromarray(picture).convert(mode).save(folder / f"{mode}.png", dpi=(300, 300), pnginfo=text)
    colour = Image.fromarray(picture[..., :3])
    colour.save(folder / "colour-key.png", transparency=tuple(picture[1, 1, :3]))
    for count in (3, 16, 64):
        colour.quantize(count).save(folder / f"palette{count}.png", transparency=1)

    ramp = np.dstack(np.meshgrid(np.arange(45) * 3, np.arange(37) * 2) + [np.full((37, 45), 90)]).astype("u1")
    exif = Image.Exif()
    exif[271] = "a camera"
    Image.fromarray(ramp).save(folder / "baseline.jpg", subsampling=0, exif=exif)
    Image.fromarray(ramp).save(folder / "progressive.jpg", progressive=True, quality=95)
    Image.fromarray(ramp).convert("L").save(folder / "grey.jpg")


def make(folder):
    for files in (numpy_files, mat_files, nifti_files, envi_files, tiff_files, picture_files):
        files(folder)
