import ast
import hashlib

import pytest

from study.provenance.fingerprint import canonical_text, imported_names, reached

SAMPLE = '''
"""A docstring."""
class Box:
    def show(self, x, *, width=None):
        return f"{x!r:>{width}} é {x:.2f}" "end", lambda: [y async for y in x], ..., b"", None
'''


@pytest.mark.parametrize(
    "code",
    [
        "import study.methods.wdro",
        "import study.methods.wdro as w",
        "from study.methods import wdro",
        "from study.methods.wdro import *",
        "from . import wdro",
        "from ..methods.wdro import fit",
        "def f():\n    try:\n        import study.methods.wdro\n    finally:\n        pass",
        "x = lambda: importlib.import_module('study.methods.wdro')",
        "import_module('.wdro', __package__)",
        "__import__('study.methods.wdro')",
        "if TYPE_CHECKING:\n    pass\nelse:\n    from . import wdro",
    ],
)
def test_every_form_of_import_counts(code):
    assert "study.methods.wdro" in imported_names(ast.parse(code), "study.methods")


@pytest.mark.parametrize(
    "code", ["from sinkhorn_detector import SinkhornDetector", "import sinkhorn_detector"]
)
def test_a_public_name_leads_to_its_module(code):
    assert "sinkhorn_detector.estimator" in imported_names(ast.parse(code))


def test_solvers_count_when_a_method_does_not_say_which_it_loads():
    sgd = "sinkhorn_detector.solvers.paper.sgd"
    assert sgd not in reached("study.methods.sdro")
    assert sgd in reached("study.methods.sdro", through_loaders=True)


def text_of(code):
    return canonical_text(ast.parse(code).body)


@pytest.mark.parametrize(
    ("first", "second"),
    [("x = 1", "x = 1.0"), ("x = None", "x = ''"), ("f(a, b)", "f(b, a)"), ("x[1:]", "x[:1]")],
)
def test_a_change_of_meaning_changes_the_text(first, second):
    assert text_of(first) != text_of(second)


def test_the_text_is_the_same_on_every_python():
    assert hashlib.sha256(text_of(SAMPLE).encode()).hexdigest()[:16] == "cd42226e5914bbec"
