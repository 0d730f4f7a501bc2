"""Real data that scikit-learn ships."""

from sklearn import datasets

from .base import Pool, Spec, two_classes


def pool(spec: Spec, files: list[str]) -> Pool:
    rows, labels = getattr(datasets, f"load_{spec['source']}")(return_X_y=True)
    return Pool(*two_classes(rows, labels, spec.get("classes", ["0", "1"])))
