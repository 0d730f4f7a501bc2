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
