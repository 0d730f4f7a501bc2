"""`sinkhorn-detector certify`."""

from argparse import Namespace

from ..estimator import SinkhornDetector
from .common import certificate_lines, certificate_result, class_names, show


def run(arguments: Namespace) -> None:
    detector = SinkhornDetector.load(arguments.model)
    certificate = detector.certify(arguments.confidence, draws=arguments.draws)
    names, result = class_names(detector), certificate_result(detector, certificate)
    show(arguments, {**names, **result}, certificate_lines(names, result))
