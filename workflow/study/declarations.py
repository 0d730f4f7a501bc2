"""What a method or a data source declares about itself.

The shipped ones are declared in ``methods/catalog.py`` and ``data/catalog.py``.
"""

from dataclasses import dataclass, field
from typing import Any

from .remotes import Remote


@dataclass(frozen=True)
class Method:
    """An estimator, its grid and its label. How it is tuned is the business of a comparison."""

    # Settings to tune, and fixed ones. ``baselines.<name>`` in the config overrides both.
    grid: dict[str, list[Any]] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    # Whether it chooses its own settings and threshold, so that it can be given no grid.
    tunes_itself: bool = False
    # Whether it chooses among the feature maps that a comparison offers, and the raw rows too.
    chooses_features: bool = False
    also_raw: bool = False
    # The solver of the paper's method. It is then given clouds, and has the grid under ``sdro``.
    solver: str | None = None
    # Whether it takes a table as a user would pass it, unscaled and with its blanks.
    own_units: bool = False
    # Whether it is told the noise of the test rows, in ``options["noise"]``.
    knows_noise: bool = False
    # Whether it needs each image under the camera's changes, or as pixels beside its embedding.
    needs_photographs: bool = False
    # Whether it is given those pixels in place of the embedding.
    on_pixels: bool = False
    # Its name in tables and figures, if that is not the one in the config.
    label: str = ""
    # The module that holds it, and the ``fit(training, options, random) -> Classifier`` there.
    module: str = ""
    function: str = "fit"
    # For a user's method, the class or function that the config names.
    users_code: str = ""
    # Whether it is trained on "noisy" copies of the rows, or on images under the "camera" changes.
    copies: str = ""
    # Whether it sees only the inner products of rows, so that wide rows may be rotated to be short.
    is_rotation_invariant: bool = False
    # A method without a grid whose fitted model this one amends. It is in ``options["base"]``.
    starts_from: str = ""
    # Whether its decisions stay the same when all columns are moved and stretched alike.
    is_scale_free: bool = False


@dataclass(frozen=True)
class DataSource:
    """A kind of data. ``study.data`` describes the functions that its file may have."""

    module: str
    # Those of the three functions that its module has.
    functions: tuple[str, ...]
    # The keys that a data set from this source must give.
    needs: tuple[str, ...] = ()
    # The defaults of keys that only this source reads.
    options: dict[str, Any] = field(default_factory=dict)
    # Whether each trial has "fresh" test rows, all have the same "fixed" ones, or one pool is
    # "resplit". Intervals are widest for the last.
    test_rows: str = "resplit"
    # The files to download. The source's functions get their paths in this order.
    remotes: tuple[Remote, ...] = ()
