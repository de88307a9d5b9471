"""The other side of tools.test.ts.

    make FOLDER             writes the variants
    values FOLDER TARGET    saves what the tools read in each file as TARGET/NAME.npy
    compare FOLDER COPIES   prints, as JSON, how each copy differs from its original for the tools
"""

import json
import sys
from pathlib import Path

import numpy as np
from load import LOADERS, load, load_mat
from make import make


def originals(folder):
    for path in sorted(folder.iterdir()):
        if path.suffix in LOADERS:
            twin = path.with_suffix(".twin")
            yield path.name, *(load_mat(twin) if twin.exists() else load(path))


def values(folder, target):
    for name, array, _ in originals(folder):
        np.save(target / f"{name}.npy", np.ascontiguousarray(array, array.dtype.newbyteorder("=")))


def compare(folder, copies):
    differences = {}
    for name, array, metadata in originals(folder):
        copy, copied_metadata = load(copies / name)
        if name.endswith(".jpg"):
            # Lossy, so it is held against what was encoded, which lies beside it.
            same = np.abs(np.atleast_3d(np.load(copies / f"{name}.npy")) - copy).max() <= 3
        else:
            same = array.dtype.name == copy.dtype.name and np.array_equal(array, copy, equal_nan=True)
        differences[name] = [] if same else ["values"]
        if metadata != copied_metadata:
            differences[name].append(f"{metadata} became {copied_metadata}")
    print(json.dumps(differences))


{"make": make, "values": values, "compare": compare}[sys.argv[1]](*map(Path, sys.argv[2:]))
