"""The settings that features depend on. Grid points that agree in them share their features."""

from typing import Any

Settings = dict[str, Any]

RAW = "raw"
# Where a map has no clouds to go by, it is fitted on draws of this variance beside the rows.
LANDMARK_EPSILON = 0.01


def feature_map_settings(options: Settings) -> Settings | None:
    """Return the settings of the feature map at a grid point, or None if it sees rows.

    A map may be named with its scale, as in "ntk@3".
    """
    if not options.get("takes_features") or options["features"] == RAW:
        return None
    kind, _, named_scale = options["features"].partition("@")
    if options.get("whole_gradients"):
        return {"kind": kind, "whole_gradients": True}
    scale = float(named_scale) if named_scale else options.get("feature_scale", "auto")
    clouds = {name: options[name] for name in ("epsilon", "draws") if "solver" in options}
    return {
        "kind": kind,
        "scale": None if scale == "auto" else scale,
        "size": options["n_features"],
        "landmark_epsilon": options["landmark_epsilon"] or clouds.get("epsilon", LANDMARK_EPSILON),
        **clouds,
    }
