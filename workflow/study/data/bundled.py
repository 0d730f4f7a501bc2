"""Real data that scikit-learn ships."""

from sklearn import datasets

from .base import Sampler, Spec, split_pool, two_classes


def sampler(spec: Spec, files: list[str]) -> Sampler:
    rows, labels = getattr(datasets, f"load_{spec['source']}")(return_X_y=True)
    classes = spec.get("classes", ["0", "1"])
    return split_pool(*two_classes(rows, labels, classes), spec.get("test_size"))
