"""The table of feature maps. Each is a module here with

- ``DEFAULT_SCALE``: the RMS norm that its inputs are scaled to, or None if that changes nothing;
- optionally ``RAW_INPUTS``, if they are neither centred nor scaled unless a scale is stated;
- ``fit(points, draws, size, random) -> state``: a dictionary of arrays; or, for a map that
  scales and chooses its columns by their classes, ``fit_labelled`` as in ``table``;
- ``apply(state, inputs)``: at most ``size`` features for each row;
- ``STAND_IN_WIDTH``, if ``fit`` keeps its points as landmarks; ``stand_ins`` explains the number;
- optionally ``UNIT_LENGTH``, if ``apply`` does not end in a product with "weights" or "axes";
- optionally ``folded``, as in ``table``, if more of its state is fitted to the rows;
- optionally ``ANTITHETIC``, if its clouds are drawn in opposite pairs;
- optionally ``combination(state, weights)``: a faster way to ``apply(state, x) @ weights``;
- optionally ``walk``, as in ``table``: a faster way to that as columns change one by one;
- ``lipschitz_bound(state, weights, offset, reach)``: for ``apply(state, x) @ weights + offset``, a
  function of the same sign and its Lipschitz constant on ``|x| <= reach``, or None.
"""

# Saved detectors hold the names on the left, so those never change. Modules may move.
MAP_MODULES = {
    "ntk": "ntk",
    "ntk_even": "ntk_even",
    "ntk_plain": "ntk_plain",
    "gaussian": "gaussian",
    "gaussian_unit": "gaussian_unit",
    "fourier": "fourier",
    "linear": "linear",
    "table": "table",
    "conv": "conv_ntk",
    "conv_steady": "steady_ntk",
    "one_conv": "one_conv_ntk",
    "two_convs": "two_convs_ntk",
}
# The map that each value of the setting ``features`` stands for.
FEATURE_MAPS = {
    "ntk": "ntk",
    "ntk-even": "ntk_even",
    "ntk-plain": "ntk_plain",
    "gaussian": "gaussian",
    "gaussian-unit": "gaussian_unit",
    "fourier": "fourier",
    "linear": "linear",
    "table": "table",
}
# The same when the rows are images. These take the image shape in ``fit`` too, and have
# ``network`` and ``gradients`` for the study's references.
IMAGE_FEATURE_MAPS = {
    "ntk": "conv",
    "ntk-steady": "conv_steady",
    "ntk-one-conv": "one_conv",
    "ntk-two-convs": "two_convs",
}


def map_name(kind: str, images: bool) -> str:
    """Return the stable name of the map for ``features=kind``."""
    available = {**FEATURE_MAPS, **IMAGE_FEATURE_MAPS} if images else FEATURE_MAPS
    if kind not in available:
        hint = ", which is for images and needs their shape" if kind in IMAGE_FEATURE_MAPS else ""
        raise ValueError(f"features must be one of {', '.join(available)}, not {kind!r}{hint}")
    return available[kind]
