"""A fingerprint of the library code that a job runs: Snakemake does not track imports."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]


@cache
def code_hash(*modules: str) -> str:
    """Covers these modules, such as ``"solvers.cvar"``, and all that they import from the library.

    Modules that a table names are loaded by name, so the caller lists those that the job uses.
    """
    pending = [path for module in modules for path in _files(ROOT, module.split("."))]
    seen: set[Path] = set()
    while pending:
        if (path := pending.pop()) not in seen:
            seen.add(path)
            pending += _imports(path)
    digest = hashlib.sha256()
    for path in sorted(seen):
        digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _files(package: Path, parts: list[str]) -> list[Path]:
    base = package.joinpath(*parts)
    return [path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()]


@cache
def _imports(path: Path) -> list[Path]:
    found = []
    for node in _running_nodes(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            package, parts = path.parents[node.level - 1], (node.module or "").split(".")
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
