"""The comparisons of a config, and the method that each name in ``methods`` stands for."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from ..methods.catalog import METHODS
from .own_methods import methods_of
from .schema import ConfigError, check_names

Config = dict[str, Any]

# A method that no comparison lists is tuned as printed if it has a grid. If it has none, it is
# left to itself, and shown with our features, or among those tuned alike if the study has no such
# comparison.
PRINTED = "printed"
TUNED = "tuned"
OURS = "ours"
WORST_CASE = "worst-case"


@dataclass(frozen=True)
class Comparison:
    """One section under ``comparisons``. The config's schema describes the fields."""

    name: str
    title: str = ""
    shown_with: str = ""
    folds: int | str | None = 5
    rows: int | None = None
    tuning_subjects: int | None = None
    common_seed: bool = False
    criterion: str = "smoothed"
    shape_free: bool = False
    budget: float = 0.5
    held_copies: int = 16
    decimals: int | None = None
    threshold: str = "tuning-folds"
    threshold_subjects: int | None = None
    solvers_keep_threshold: bool = False
    trials: int | None = None
    sizes: list[int] | None = None
    conditions: list[str] | None = None
    flipped_labels: bool = True
    features: list[str] = field(default_factory=list)
    image_features: list[str] = field(default_factory=list)
    maps_for_all: bool = False
    whole_gradients: bool = False
    n_features: int = 100
    landmark_epsilon: float | None = None
    draws: int = 10
    work_limit: int | None = None
    fold_work_limit: int | None = None
    grids: dict[str, Config] = field(default_factory=dict)
    image_grids: dict[str, Config] = field(default_factory=dict)
    methods: dict[str, Config] = field(default_factory=dict)


def comparison_on(config: Config, dataset: str, name: str) -> Comparison:
    """Return a comparison with the data set's own settings. Its own grids replace others whole."""
    general = config["comparisons"][name]
    own = config["data"][dataset]["comparisons"].get(name, {})
    kinds = ("grids", "image_grids") if "image_shape" in config["data"][dataset] else ("grids",)
    layers = [section.get(kind, {}) for section in (general, own) for kind in kinds]
    grids = {method: grid for layer in layers for method, grid in layer.items()}
    return Comparison(name, **general | own | {"grids": grids})


class Listing(NamedTuple):
    """What a name stands for. It has no comparison if it is a method's own name, and unlisted."""

    method: str
    comparison: str = ""
    grid: str = ""
    settings: Config = {}  # noqa: RUF012


def listings(config: Config) -> dict[str, Listing]:
    """Return every name that ``methods`` may hold."""
    declared = methods_of(config)
    found = {name: Listing(name, grid=name) for name in declared}
    listed_in: dict[str, str] = {}
    for comparison, section in config["comparisons"].items():
        for name, settings in section.get("methods", {}).items():
            key = f"comparisons.{comparison}.methods.{name}"
            method = settings.get("method", name)
            check_names(key, [method], declared)
            if name in listed_in:
                raise ConfigError(key, f"comparisons.{listed_in[name]} lists this name too")
            if name in declared and name != method:
                raise ConfigError(key, "another method has this name; rename one")
            if "grid" in settings:
                check_names(f"{key}.grid", [settings["grid"]], section.get("grids", {}))
            listed_in[name] = comparison
            found[name] = Listing(method, comparison, settings.get("grid", method), settings)
    # A user's method takes part in every comparison, under a name such as "knn-tuned".
    added = [name for name in declared if name not in METHODS]
    for name, comparison in product(added, config["comparisons"]):
        if comparison != PRINTED:
            grid = "sdro" if declared[name].solver else name
            found.setdefault(f"{name}-{comparison}", Listing(name, comparison, grid))
    return found
