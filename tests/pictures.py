"""Made-up photographs of parts. A bad one has a red stain."""

import numpy as np
from PIL import Image


def picture(random, is_bad, size=(64, 48)):
    pixels = random.integers(60, 160, (6, 8, 3), np.uint8)
    if is_bad:
        pixels[1:5, 1:7, 0] = 255
    return Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC)


def folders(root, random, count):
    for is_bad, name in enumerate(("good", "bad")):
        (root / name).mkdir(parents=True)
        for number in range(count):
            picture(random, is_bad).save(root / name / f"{name}{number:02}.png")
    return root / "good", root / "bad"


def table_of_images(path, random):
    """Write thirty rows of 16 x 16 pixels, and return their data set's entry for a config."""
    labels = np.arange(30) % 2
    pixels = random.normal(size=(30, 256)) + np.outer(labels, np.arange(256) % 2)
    header = ",".join([*(f"p{i}" for i in range(256)), "kind"])
    np.savetxt(path, np.column_stack([pixels, labels]), "%.4g", ",", header=header, comments="")
    table = {"source": "table", "path": str(path), "label": "kind", "image_shape": [16, 16]}
    return table | {"train_sizes": [12], "trials": 1}
