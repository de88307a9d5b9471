"""For strokes.ts: python3 strokes.py FOLDER [PHOTO...]. Damages each photo, and scores the two usual repairs."""

import json
import sys
import time
from pathlib import Path

import cv2
import numpy as np
import skimage
from skimage.restoration import inpaint_biharmonic

DAMAGE = {"A stroke of 16 x 80": (16, 80), "A scratch of 3 x 90": (3, 90)}
PLACES = 4
SIDE = 384
OWN = ["astronaut.png", "coffee.png", "motorcycle_left.png", "rocket.jpg"]
METHODS = {
    "OpenCV, Telea": lambda photo, mask: cv2.inpaint(photo, mask, 3, cv2.INPAINT_TELEA),
    "scikit-image, biharmonic": lambda photo, mask: 255 * inpaint_biharmonic(photo, mask, channel_axis=-1),
}


def bar(random, width, length):
    """A mask with a bar at a random place and angle, clear of the border."""
    angle = random.uniform(0, np.pi)
    rows, cols = np.mgrid[:SIDE, :SIDE] - random.uniform(80, SIDE - 80, (2, 1, 1))
    along, across = rows * np.cos(angle) + cols * np.sin(angle), cols * np.cos(angle) - rows * np.sin(angle)
    return ((abs(along) < length / 2) & (abs(across) < width / 2)).astype(np.uint8)


def score(method, photo, mask):
    damaged = photo * (1 - mask[..., None])
    method(damaged, mask)  # warm, as the pool is
    began = time.perf_counter()
    result = method(damaged, mask)
    milliseconds = 1000 * (time.perf_counter() - began)
    return {"milliseconds": milliseconds, "error": np.sqrt(np.mean((result - photo.astype(float))[mask > 0] ** 2))}


def main(folder, *paths):
    random, cases = np.random.default_rng(0), []
    for path in paths or [Path(skimage.__file__).parent / "data" / name for name in OWN]:
        whole = cv2.imread(str(path))
        if whole is None or min(whole.shape[:2]) < SIDE:
            sys.exit(f"{path} is not a picture of at least {SIDE} x {SIDE}")
        top, left = ((length - SIDE) // 2 for length in whole.shape[:2])
        photo = np.ascontiguousarray(whole[top : top + SIDE, left : left + SIDE, ::-1])
        for damage, size in list(DAMAGE.items()) * PLACES:
            mask, name = bar(random, *size), str(Path(folder) / str(len(cases)))
            photo.tofile(f"{name}.photo")
            mask.tofile(f"{name}.mask")
            scores = {title: score(method, photo, mask) for title, method in METHODS.items()}
            cases.append({"damage": damage, "name": name, "shape": photo.shape, "scores": scores})
    print(json.dumps(cases))


if __name__ == "__main__":
    main(*sys.argv[1:])
