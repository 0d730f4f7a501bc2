"""`sinkhorn-detector certify`."""

from argparse import Namespace

from ..fitting.model import Stream
from ..guarantees.certificate import certify
from ..io import storage
from .common import show
from .wording import certificate_lines, certificate_result, class_names


def run(arguments: Namespace) -> None:
    saved = storage.load(arguments.model)
    detector, random = saved.model.detector, saved.model.random(Stream.CERTIFICATE)
    certificate = certify(detector, arguments.confidence, arguments.draws, random)
    names, result = class_names(saved), certificate_result(detector, certificate)
    show(arguments, {**names, **result}, certificate_lines(names, result))
