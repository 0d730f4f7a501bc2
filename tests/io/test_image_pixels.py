"""Images as instruments write them give the pixels of a clean 8-bit one."""

import numpy as np
import pytest
from PIL import Image, ImageOps

from sinkhorn_detector import InputWarning, SinkhornDetector, limits
from sinkhorn_detector.io.images.files import image_files
from sinkhorn_detector.io.images.intensity import learned_scale, opened
from sinkhorn_detector.io.images.survey import survey

imagecodecs = pytest.importorskip("imagecodecs")
tifffile = pytest.importorskip("tifffile")
SMALL = np.random.default_rng(0).integers(40, 200, (4, 6), np.uint8)
CLEAN = np.asarray(Image.fromarray(SMALL).resize((48, 32), Image.Resampling.BICUBIC))
DEEP = CLEAN.astype(np.uint16) * 257
COLOUR = np.stack([DEEP] * 3, axis=-1)


def distance(first, second):
    return np.abs(np.asarray(first, int) - np.asarray(second, int)).max()


@pytest.mark.parametrize(
    ("samples", "options"),
    [
        (CLEAN, {"compression": "lzw"}),
        (255 - CLEAN, {"photometric": "miniswhite"}),
        (DEEP, {"compression": "lzw", "predictor": True, "byteorder": ">"}),
        (DEEP, {"tile": (16, 16), "bigtiff": True}),
        (65535 - DEEP, {"photometric": "miniswhite"}),
        ((CLEAN / 255).astype(np.float32), {"compression": "zlib", "byteorder": ">"}),
        (CLEAN / 255, {}),
        ((CLEAN / 255).astype(np.float16), {}),
        (COLOUR, {"photometric": "rgb"}),
        (np.moveaxis(COLOUR, 2, 0), {"photometric": "rgb", "planarconfig": "separate"}),
        (np.dstack([COLOUR, DEEP | 65535]), {"photometric": "rgb", "extrasamples": ["unassalpha"]}),
    ],
)
def test_a_tiff_gives_the_clean_image(samples, options, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", samples, **options)
    assert distance(opened(tmp_path / "a.tif"), opened(Image.fromarray(CLEAN))) <= 1


@pytest.mark.parametrize("samples", [CLEAN, DEEP], ids=["8 bits", "16 bits"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_tiff_is_turned_as_exif_turns_a_photograph(samples, orientation, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", samples, extratags=[(274, "H", 1, orientation)])
    photograph = Image.fromarray(CLEAN)
    photograph.getexif()[274] = orientation
    assert distance(opened(tmp_path / "a.tif"), opened(ImageOps.exif_transpose(photograph))) == 0


def test_a_tiff_that_cannot_be_read_says_why(tmp_path):
    tifffile.imwrite(tmp_path / "complex.tif", CLEAN.astype(np.complex64))
    with pytest.raises(ValueError, match=r"complex\.tif: its pixels are not real numbers"):
        opened(tmp_path / "complex.tif")
    tifffile.imwrite(tmp_path / "cut.tif", DEEP)
    (tmp_path / "cut.tif").write_bytes((tmp_path / "cut.tif").read_bytes()[:-100])
    with pytest.raises(ValueError, match="the file ends before"):
        opened(tmp_path / "cut.tif")


def test_one_glint_does_not_blacken_an_image_of_floats():
    plain = (CLEAN / 255).astype(np.float32)
    glint = plain.copy()
    glint[0, 0] = 1.02
    first, second = (np.asarray(opened(Image.fromarray(x)), int) for x in (plain, glint))
    assert np.abs(first - second).mean() < 0.2


RECORDINGS = {
    "narrow.png": lambda x: np.uint16(51_000 + 2 * x),
    "narrow colour.png": lambda x: np.dstack([np.uint16(51_000 + x)] * 3),
    "10 bits.tif": lambda x: np.uint16(4 * x),
    "12 bits.tif": lambda x: np.uint16(16 * x),
    "8 bits in 16.tif": np.uint16,
    "signed.tif": lambda x: np.int16(5 * x - 1000),
    "kelvin.tif": lambda x: np.float32(300 + x / 100),
}


def write(path, samples):
    if path.suffix == ".png":
        path.write_bytes(imagecodecs.png_encode(samples))
    else:
        tifffile.imwrite(path, samples)
    return path


@pytest.mark.parametrize("name", RECORDINGS)
def test_the_learned_scale_keeps_the_scene_despite_hot_pixels(name, tmp_path):
    levels = CLEAN.astype(float)
    levels[0, :3] = 4000
    path = write(tmp_path / name, RECORDINGS[name](levels))
    scale = learned_scale([survey([path])[0].band])
    read = np.asarray(opened(path, scale, side=32), float)[4:, :, 0]
    clean = np.asarray(opened(Image.fromarray(CLEAN), side=32), float)[4:, :, 0]
    assert np.corrcoef(read.ravel(), clean.ravel())[0, 1] > 0.995
    assert read.std() > 0.8 * clean.std()


def test_one_scale_is_saved_and_serves_later_images(tiny_network, tmp_path, random):
    def scenes(name, offset=0):
        """Return warm and hot scenes, which differ in nothing but their brightness."""
        levels = (random.normal(100 + 60 * (i % 2), 8, (32, 32)) for i in range(12))
        return [
            write(tmp_path / f"{name}{i}.png", np.uint16(51_000 + offset + x))
            for i, x in enumerate(levels)
        ]

    labels = [0, 1] * 6
    SinkhornDetector(backbone=tiny_network).fit(scenes("train"), labels).save(tmp_path / "m")
    detector = SinkhornDetector.load(tmp_path / "m")
    assert [detector.predict([path])[0] for path in scenes("new")] == labels
    with pytest.warns(InputWarning, match="fall outside the training images' scale"):
        detector.predict(scenes("hotter", 500))


def test_the_pages_of_a_stack_are_refused_and_count_for_the_limit(tmp_path, monkeypatch):
    tifffile.imwrite(tmp_path / "stack.tif", np.stack([DEEP] * 5), photometric="minisblack")
    with pytest.raises(ValueError, match=r"'stack\.tif': it has several pages"):
        survey([tmp_path / "stack.tif"])
    monkeypatch.setattr(limits, "MAX_PIXELS", 4 * DEEP.size)
    with pytest.raises(ValueError, match="in all its pages"):
        survey([tmp_path / "stack.tif"])


@pytest.mark.parametrize("mask", ["a_mask.png", "a.png", "masks/a.png"])
def test_a_mask_beside_its_photograph_is_named(mask, tmp_path):
    (tmp_path / "masks").mkdir()
    Image.fromarray(CLEAN).save(tmp_path / "a.jpg")
    Image.fromarray(CLEAN > 120).save(tmp_path / mask)
    with pytest.warns(InputWarning, match=r"look like masks.*'a(_mask)?\.png'"):
        survey(image_files([tmp_path]))


def test_linked_folders_are_read_once(tmp_path):
    for name in ("parts/good/a.png", "parts/bad/b.png", "elsewhere/c.png"):
        (tmp_path / name).parent.mkdir(parents=True)
        Image.fromarray(CLEAN).save(tmp_path / name)
    good = tmp_path / "parts/good"
    for name, target in (("more", "elsewhere"), ("loop", "parts/good"), ("up", "parts")):
        (good / name).symlink_to(tmp_path / target)
    with pytest.warns(UserWarning, match="'loop', 'up'"):
        assert image_files([good]) == [good / "a.png", good / "more/c.png"]


@pytest.mark.parametrize("photometric", ["minisblack", "miniswhite", "rgb"])
@pytest.mark.parametrize("planes", ["contig", "separate"])
@pytest.mark.parametrize("extra", ["assocalpha", "unassalpha", "unspecified"])
@pytest.mark.parametrize("opacity", [255, 153])
def test_a_further_sample_in_any_layout(photometric, planes, extra, opacity, tmp_path):
    grey = 255 - CLEAN if photometric == "miniswhite" else CLEAN
    stored = np.round(grey * (opacity / 255 if extra == "assocalpha" else 1)).astype(np.uint8)
    samples = [stored] * (3 if photometric == "rgb" else 1) + [np.full_like(CLEAN, opacity)]
    samples = np.stack(samples, axis=0 if planes == "separate" else -1)
    layout = {"photometric": photometric, "planarconfig": planes, "extrasamples": [extra]}
    tifffile.imwrite(tmp_path / "a.tif", samples, **layout)
    share = 1 if extra == "unspecified" else opacity / 255
    over_white = np.round(share * CLEAN + (1 - share) * 255).astype(np.uint8)
    assert distance(opened(tmp_path / "a.tif"), opened(Image.fromarray(over_white))) <= 3
