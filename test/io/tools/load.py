"""What the field's own tools find in a file: its values, in dtnn's order of axes, and its metadata."""

import re
import subprocess
from pathlib import Path

import h5py
import nibabel
import numpy as np
import scipy.io
import scipy.sparse
import tifffile
from PIL import Image

ENVI_TYPES = {1: "u1", 2: "i2", 3: "i4", 4: "f4", 5: "f8", 12: "u2", 13: "u4", 14: "i8", 15: "u8"}
ENVI_ORDERS = {"bsq": (2, 0, 1), "bil": (0, 2, 1), "bip": (0, 1, 2)}
KEPT_TIFF_TAGS = (270, 282, 283, 320, 33550, 33922, 34735, 42112, 42113)


def plain(value):
    """A value as nested lists and strings, which compare with ==."""
    if scipy.sparse.issparse(value):
        return ["sparse", plain(value.toarray())]
    if not isinstance(value, np.ndarray):
        return repr(value)
    if value.dtype.names:
        return {name: plain(value[name]) for name in value.dtype.names}
    return [value.shape, [plain(item) for item in value.ravel().tolist()]]


def with_gaps(values, gaps):
    return np.where(gaps, np.nan, values) if gaps.any() else values


def split(variables):
    name = max(variables, key=lambda key: (np.ndim(variables[key]), key != "mask"))
    return variables[name], {key: plain(value) for key, value in variables.items() if key != name} | {"name": name}


def load_mat(path):
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            return split({name: file[name][()].T for name in file})
    variables = {name: value for name, value in scipy.io.loadmat(path).items() if not name.startswith("__")}
    values, others = split(variables)
    return scipy.io.loadmat(path, mat_dtype=True, variable_names=[others["name"]])[others["name"]], others


def load_nifti(path):
    image = nibabel.load(path)
    fields = {key: plain(image.header[key]) for key in image.header if key != "vox_offset"}
    extensions = [extension.get_content() for extension in image.header.extensions]
    scaling = image.dataobj.slope, image.dataobj.inter
    values = np.asarray(image.dataobj) if scaling == (1, 0) else image.get_fdata()
    return values, [fields, extensions, scaling, plain(image.affine)]


def load_envi(path):
    fields = dict(re.findall(r"^([\w ]+?) *= *(\{[^}]*\}|.*)", path.read_text(), re.M))
    fields = {"header offset": "0", "byte order": "0"} | fields
    shape = [int(fields[key]) for key in ("lines", "samples", "bands")]
    order = ENVI_ORDERS[fields["interleave"]]
    dtype = "<>"[int(fields["byte order"])] + ENVI_TYPES[int(fields["data type"])]
    data = next(path.with_suffix(suffix) for suffix in (".img", ".raw") if path.with_suffix(suffix).exists())
    stored = np.fromfile(data, dtype, offset=int(fields["header offset"])).reshape([shape[axis] for axis in order])
    values = stored.transpose(np.argsort(order))
    return with_gaps(values, values == float(fields.get("data ignore value", "nan"))), fields


def load_tiff(path):
    with tifffile.TiffFile(path) as file:
        page, series = file.pages[0], file.series[0]
        tags = {code: plain(page.tags[code].value) for code in KEPT_TIFF_TAGS if code in page.tags}
        nodata = float(page.tags[42113].value) if 42113 in page.tags else np.nan
        # Without imagecodecs, tifffile has no LZW and no floating-point predictor. Pillow has libtiff's.
        if page.compression == 5 or page.predictor == 3:
            return np.asarray(Image.open(path)), tags
        values = np.moveaxis(series.asarray(), [series.axes.index("Y"), series.axes.index("X")], [0, 1])
        return with_gaps(values.astype("u1") if values.dtype == bool else values, values == nodata), tags


def ffmpeg(path, pixels):
    command = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", pixels, "-"]
    raw = subprocess.run(command, capture_output=True, check=True).stdout
    return np.frombuffer(raw, "<u2" if pixels.endswith("le") else "u1")


def load_y4m(path):
    header = path.read_bytes().split(b"\n")[0].decode()
    width, height = (int(re.search(f" {letter}(\\d+)", header)[1]) for letter in "WH")
    sampling, bits = re.search(r" C(mono|\d{3})(?:p?(\d+))?", header).groups()
    depth = f"{bits}le" if bits else ""
    if sampling == "mono":
        return np.moveaxis(ffmpeg(path, "gray" + depth).reshape(-1, height, width), 0, 2), header
    across, down = {"420": (2, 2), "422": (2, 1), "411": (4, 1), "444": (1, 1)}[sampling]
    rows, columns = -(-height // down), -(-width // across)
    frames = ffmpeg(path, f"yuv{sampling}p{depth}").reshape(-1, height * width + 2 * rows * columns)
    luma = frames[:, : height * width].reshape(-1, 1, height, width)
    chroma = frames[:, height * width :].reshape(-1, 2, rows, columns).repeat(down, 2).repeat(across, 3)
    return np.concatenate([luma, chroma[:, :, :height, :width]], 1).transpose(2, 3, 0, 1), header


def load_image(path):
    image = Image.open(path)
    metadata = [image.info.get("dpi"), image.info.get("Comment")] if path.suffix == ".png" else dict(image.getexif())
    grey = image.mode in ("1", "L", "LA", "I", "I;16")
    if path.suffix == ".png" and path.read_bytes()[24] == 16:
        pixels = ffmpeg(path, "ya16le" if grey else "rgba64le").reshape(image.height, image.width, -1)
    else:
        pixels = np.asarray(image.convert("LA" if grey else "RGBA"))
    values = with_gaps(pixels[..., :-1], pixels[..., -1:] == 0)
    return values[..., 0] if grey else values, metadata


LOADERS = {
    ".npy": lambda path: (np.load(path), None),
    ".npz": lambda path: split(dict(np.load(path))),
    ".mat": load_mat,
    ".nii": load_nifti,
    ".gz": load_nifti,
    ".hdr": lambda path: (load_envi if path.read_bytes().startswith(b"ENVI") else load_nifti)(path),
    ".tif": load_tiff,
    ".y4m": load_y4m,
    ".png": load_image,
    ".jpg": load_image,
}


def load(path: Path):
    return LOADERS[path.suffix](path)
