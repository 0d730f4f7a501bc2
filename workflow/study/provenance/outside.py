"""Classes from outside the checkout, named as ``package.module.Class`` or ``file.py:Class``."""

import ast
import hashlib
import sys
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from .fingerprint import canonical_text, imported_names

# In a grid, this stands before a parameter whose name the workflow uses too.
PREFIX = "estimator__"
# The only axis of a classifier that has no grid.
NO_GRID = "settings"


def file_of(name: str) -> str | None:
    """Return the path of the class's file, unless it is from an installed package."""
    return name.rpartition(":")[0] if ".py:" in name else None


@cache
def code_of(name: str) -> str:
    """Return a hash of the class's file, and of the modules beside it that it imports."""
    file = file_of(name)
    if file is None:
        return ""
    folder = Path(file).parent
    texts: dict[Path, str] = {}
    pending = [Path(file)]
    while pending:
        path = pending.pop()
        if path in texts or not path.is_file():
            continue
        tree = ast.parse(path.read_bytes(), str(path))
        texts[path] = canonical_text(tree.body)
        package = ".".join(path.parent.relative_to(folder).parts)
        for module in imported_names(tree, package):
            stem = folder
            for part in module.split("."):
                stem /= part
                pending += [stem / "__init__.py", stem.with_name(f"{part}.py")]
    return hashlib.sha256("\n".join(sorted(texts.values())).encode()).hexdigest()[:16]


@cache
def load_class(name: str) -> type:
    file = file_of(name)
    if file is None:
        module, _, attribute = name.rpartition(".")
        return getattr(import_module(module), attribute)
    # Its own name might be that of another module, such as "study".
    spec = spec_from_file_location(f"_outside_{code_of(name)}", file)
    assert spec is not None and spec.loader is not None
    if spec.name not in sys.modules:
        sys.path.append(str(Path(file).resolve().parent))
        loaded = module_from_spec(spec)
        sys.modules[spec.name] = loaded
        spec.loader.exec_module(loaded)
    return getattr(sys.modules[spec.name], name.rpartition(":")[2])
