"""Every setting of a fit, defined once.

The estimator's defaults, the command's flags, its line ``Settings:``, ``settings_`` and the saved
file all follow from this table. The command reads it before it imports anything heavy.
"""

from typing import Any, NamedTuple

# The two names that the setting ``drift`` may have.
CAMERA = "camera"
FROM_SITES = "sites"


class Setting(NamedTuple):
    # The estimator's parameter.
    name: str
    default: Any
    # The part of the command's help that it stands in, how its flag reads a value, and its help.
    topic: str
    kind: str
    help: str
    # What stands for its value in the help, and its flag, if that is not its name.
    placeholder: str | tuple[str, str] | None = None
    other_flag: str = ""

    @property
    def attribute(self) -> str:
        """Its name among the command's parsed arguments."""
        return self.other_flag or self.name


SETTINGS = (
    # The problem.
    Setting(
        "epsilon",
        "auto",
        "fit",
        "positives",
        "Set the variance of the clouds, in the data's squared units, for both classes or for "
        "each (default: chosen).",
    ),
    Setting(
        "radius",
        "auto",
        "fit",
        "radii",
        "Set the radius of the balls, for both classes or for each (default: chosen).",
    ),
    Setting(
        "margin",
        "auto",
        "fit",
        "positive",
        "Set the score that a draw needs to count as right (default: chosen).",
    ),
    Setting(
        "drift",
        None,
        "fit",
        "words",
        "Allow for new data that are this many standard deviations off. Give one number, one "
        "for each column, COLUMN=NUMBER, 'sites', or for images 'camera' (default: no drift).",
        "SD",
    ),
    Setting(
        "standardise",
        "auto",
        "fit",
        "on or off",
        "Standardise the columns, and balance the threshold. Giving it also puts --epsilon in "
        "standardised units (default: on, with --epsilon in the data's units).",
    ),
    # The errors to aim at.
    Setting(
        "null",
        None,
        "null",
        "word",
        "Take this class as the null, H1, such as the healthy or the sound one. A level and a "
        "prevalence need it (default: the first of two files, of --classes, or of labels such as 0 "
        "and 1).",
        "CLASS",
    ),
    Setting(
        "alpha",
        None,
        "level",
        "share",
        "Keep the type I error at this level, on average (default: no new level).",
    ),
    Setting(
        "sensitivity",
        None,
        "level",
        "share",
        "Find this share of H2, on average. With --alpha too, rows between the two thresholds "
        "are left undecided (default: no new level).",
    ),
    Setting(
        "delta",
        None,
        "level",
        "share",
        "Keep the level except with this probability (default: keep it on average).",
    ),
    # The features.
    Setting("features", "auto", "fit", "map", "Use this feature map (default: chosen)."),
    Setting(
        "n_features", 100, "fit", "count", "Use at most this many features (default: 100).", "D"
    ),
    Setting(
        "feature_scale",
        "auto",
        "fit",
        "positive",
        "Scale the features; a larger scale is more flexible (default: chosen).",
    ),
    Setting(
        "image_shape",
        None,
        "fit",
        "shape",
        "Read each row as a greyscale image of this size (default: off).",
        ("H", "W"),
    ),
    Setting(
        "backbone",
        None,
        "reading",
        "word",
        "Embed images with this model on Hugging Face, or in this folder (default: the saved "
        "detector's, or facebook/dinov2-small).",
        "NAME",
    ),
    # Reading a table.
    Setting(
        "keep",
        None,
        "columns",
        "list",
        "Use these columns although they look like ids, or hold a number such as -999 (default: "
        "none).",
        "COLUMN",
    ),
    Setting(
        "ignore", None, "columns", "list", "Leave these columns out (default: none).", "COLUMN"
    ),
    Setting(
        "category",
        None,
        "columns",
        "list",
        "Read these columns as categories, even where they hold numbers (default: none).",
        "COLUMN",
    ),
    Setting(
        "missing",
        None,
        "reading",
        "list",
        "Read these codes as missing, such as -999, or age=0 in one column. fit saves them "
        "(default: none).",
        "CODE",
    ),
    Setting(
        "undetected",
        None,
        "reading",
        "list",
        "Read these codes as under the detection limit, such as ND, or crp=ND in one column. fit "
        "saves them (default: none).",
        "CODE",
    ),
    Setting(
        "decimal",
        None,
        "reading",
        "mark",
        "Take '.' or ',' as the decimal mark (default: as the file shows).",
        "MARK",
    ),
    Setting(
        "score_all",
        False,
        "scoring",
        "on",
        "Score even rows whose weighty columns are blank, unknown or far out of range (default: "
        "leave a few undecided, and refuse many).",
    ),
    # Solving.
    Setting("method", "cvar", "fit", "solver", "Use this solver (default: cvar)."),
    Setting(
        "draws",
        "auto",
        "fit",
        "count",
        "Draw this many points around each row (default: chosen).",
        "M",
    ),
    Setting(
        "refine",
        False,
        "fit",
        "on",
        "Go on from the solver's answer, to lower the certificate (default: off).",
    ),
    Setting(
        "time_limit",
        300.0,
        "fit",
        "positive",
        "Stop each solve after this long (default: 300).",
        "SECONDS",
    ),
    Setting("random_state", 0, "fit", "seed", "Use this random seed (default: 0).", "N", "seed"),
)
DEFAULTS: dict[str, Any] = {setting.name: setting.default for setting in SETTINGS}
# The settings that together state a level.
LEVEL = tuple(setting.name for setting in SETTINGS if setting.topic == "level")


def is_named(value: Any, name: str) -> bool:
    """Return whether a setting, which may be an array, is this word."""
    return isinstance(value, str) and value == name
