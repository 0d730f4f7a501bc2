"""The protocol for images: embed them once, and then fit and test on the embeddings."""

# The methods, and the library modules that each loads by name beside the default fit's.
IMAGE_METHODS: dict[str, tuple[str, ...]] = {
    "auto": (),
    "auto-camera": ("features.linear",),
    "auto-camera-radius-0": ("features.linear",),
    "ntk-pixels": ("features.steady_ntk",),
    "logistic": (),
    "logistic-camera": (),
    "nearest-mean": (),
    "nearest-mean-camera": (),
}
