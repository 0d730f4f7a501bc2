"""`sinkhorn-detector certify`."""

from argparse import Namespace

from .. import storage
from .common import show
from .wording import certificate_lines, certificate_result, class_names


def run(arguments: Namespace) -> None:
    fitted = storage.load(arguments.model)
    result = class_names(fitted) | certificate_result(fitted, arguments.confidence, arguments.draws)
    show(arguments, result, certificate_lines(result))
