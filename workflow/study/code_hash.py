"""A fingerprint of the code that a job runs: Snakemake does not track imports."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
PACKAGES = {"study": CHECKOUT / "workflow", "sinkhorn_detector": CHECKOUT / "src"}


@cache
def code_hash(*modules: str) -> str:
    """Covers these modules, and all that they import from the library and the study.

    A name outside ``study`` is the library's, such as ``"solvers.convex.cvar"``. Modules that a
    table names are loaded by name, so the caller lists those that the job uses.
    """
    names = [name if name.startswith("study.") else f"sinkhorn_detector.{name}" for name in modules]
    pending = []
    for name in names:
        if not (files := _files(PACKAGES[name.partition(".")[0]], name.split("."))):
            raise ModuleNotFoundError(name)
        pending += files
    seen: set[Path] = set()
    while pending:
        if (path := pending.pop()) not in seen:
            seen.add(path)
            pending += _imports(path)
    digest = hashlib.sha256()
    for path in sorted(seen):
        digest.update(path.relative_to(CHECKOUT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _files(package: Path, parts: list[str]) -> list[Path]:
    base = package.joinpath(*parts)
    return [path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()]


@cache
def _imports(path: Path) -> list[Path]:
    found = []
    for node in _running_nodes(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            parts = (node.module or "").split(".")
            package = path.parents[node.level - 1] if node.level else PACKAGES.get(parts[0])
            if package is None:
                continue
            for alias in node.names:
                found += _files(package, [*parts, alias.name]) or _files(package, parts)
    return found


def _running_nodes(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        return
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _running_nodes(child)
