"""The table of feature maps. Each is a module here with

- ``DEFAULT_SCALE``: the RMS norm that its inputs are scaled to, or None if that changes nothing;
- ``fit(points, draws, size, random) -> state``: a dictionary of arrays;
- ``apply(state, inputs)``: at most ``size`` features for each row;
- ``witness(state, weights, offset, reach)``: for ``apply(state, x) @ weights + offset``, a
  function of the same sign and its Lipschitz constant on ``|x| <= reach``, or None.
"""

FEATURE_MAPS = {
    "ntk": "ntk",
    "gaussian": "gaussian",
    "gaussian-unit": "gaussian_unit",
    "fourier": "fourier",
    "linear": "linear",
}
# What a kind becomes when the rows are images.
IMAGE_FEATURE_MAPS = {"ntk": "conv"}


def module_name(kind: str, images: bool) -> str:
    if kind not in FEATURE_MAPS:
        raise ValueError(f"features must be one of {', '.join(FEATURE_MAPS)}, not {kind!r}")
    return IMAGE_FEATURE_MAPS[kind] if images and kind in IMAGE_FEATURE_MAPS else FEATURE_MAPS[kind]
