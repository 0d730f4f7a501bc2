"""What the file of a method or of a data source may declare about itself.

A file in ``methods/`` or ``data/`` needs no declaration. It is then known by its own name, with
dashes for the underscores in a method's name. To give other names or to change a default below,
the file assigns a dictionary to ``METHODS`` or to ``SOURCES``.
"""

from dataclasses import dataclass, field
from typing import Any

from .remotes import Remote


@dataclass(frozen=True)
class Method:
    """A way to fit a detector. Its file has ``fit(training, options, random) -> Classifier``."""

    # Settings to tune on a half split, and fixed ones. ``baselines.<name>`` overrides both.
    grid: dict[str, list[Any]] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    # Whether it chooses its own settings and threshold, so that it can be given no grid.
    tunes_itself: bool = False
    # For a method of the comparison "tuned alike", the name of its grid under ``tuned.grids``.
    tuned_alike: str | None = None
    # Whether that grid gains an axis for the feature maps under ``tuned``, and for the raw rows.
    chooses_features: bool = False
    also_raw: bool = False
    # The solver of the paper's method. It then takes the grid under ``sdro``.
    solver: str | None = None
    # Methods of one family that have no grid run in one job, where they can share work.
    family: str = ""
    # The same for rows with an ``image_shape``, where sharing convolutions saves most of the time.
    image_family: str = ""
    # The modules that it loads by a computed name, such as the library's solvers and feature
    # maps. With None, an edit to any solver or feature map within its reach runs it again.
    loads: tuple[str, ...] | None = None
    # Whether it uses the convolutional feature maps on rows that have an ``image_shape``.
    sees_images: bool = False
    # Whether it takes a table as a user would pass it, unscaled and with its blanks.
    own_units: bool = False
    # Whether it is told the noise of the test rows, in ``options["noise"]``.
    knows_noise: bool = False
    # Whether it needs each image under the camera's changes, or as pixels beside its embedding.
    needs_photographs: bool = False
    # Whether it is given those pixels in place of the embedding.
    on_pixels: bool = False


@dataclass(frozen=True)
class DataSource:
    """A kind of data. ``study.data`` describes the functions that its file may have."""

    # The keys that a data set from this source must give.
    needs: tuple[str, ...] = ()
    # Keys of its own, with their defaults.
    options: dict[str, Any] = field(default_factory=dict)
    # Whether each trial has "fresh" test rows, all have the same "fixed" ones, or one pool is
    # "resplit". Intervals are widest for the last.
    test_rows: str = "resplit"
    # The files to download. The source's functions get their paths in this order.
    remotes: tuple[Remote, ...] = ()
