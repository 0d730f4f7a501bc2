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
# What a kind is when the rows are images. These take the image shape in ``fit`` too, and have
# ``network`` and ``gradients`` for the study's references.
IMAGE_FEATURE_MAPS = {"ntk": "conv", "ntk-steady": "conv_steady"}


def module_name(kind: str, images: bool) -> str:
    available = {**FEATURE_MAPS, **IMAGE_FEATURE_MAPS} if images else FEATURE_MAPS
    if kind not in available:
        hint = ", which is for images and needs their shape" if kind in IMAGE_FEATURE_MAPS else ""
        raise ValueError(f"features must be one of {', '.join(available)}, not {kind!r}{hint}")
    return available[kind]
