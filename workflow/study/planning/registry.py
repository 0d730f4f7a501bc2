"""Finding the methods and data sources by looking at their files.

The files are not imported, since their imports take seconds and may exist only in a job's conda
environment. Only a declaration is run, with the statements that define the names it uses.
"""

import ast
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from ..declarations import DataSource, Method
from .fingerprint import CHECKOUT, assigned_names, syntax_tree

SOURCE_FUNCTIONS = {"sampler", "pool", "images"}


class FoundMethod(NamedTuple):
    module: str
    declared: Method


class FoundSource(NamedTuple):
    module: str
    declared: DataSource
    # Which of ``SOURCE_FUNCTIONS`` its file has.
    functions: set[str]


@cache
def methods() -> dict[str, FoundMethod]:
    found: dict[str, FoundMethod] = {}
    for module, stem in _modules_in("methods"):
        if "fit" in _functions_of(module):
            declared = _declaration(module, "METHODS") or {stem.replace("_", "-"): Method()}
            for name, method in declared.items():
                _refuse_second(name, module, found)
                found[name] = FoundMethod(module, method)
    return found


@cache
def sources() -> dict[str, FoundSource]:
    found: dict[str, FoundSource] = {}
    for module, stem in _modules_in("data"):
        if functions := _functions_of(module) & SOURCE_FUNCTIONS:
            for name, source in (_declaration(module, "SOURCES") or {stem: DataSource()}).items():
                _refuse_second(name, module, found)
                found[name] = FoundSource(module, source, functions)
    return found


def _refuse_second(name: str, module: str, found: dict[str, Any]) -> None:
    if name in found:
        raise ValueError(f"both {found[name].module} and {module} declare {name!r}; rename one")


def _modules_in(package: str) -> Iterator[tuple[str, str]]:
    for path in sorted((CHECKOUT / "workflow/study" / package).glob("[!_.]*.py")):
        yield f"study.{package}.{path.stem}", path.stem


def _functions_of(module: str) -> set[str]:
    return {node.name for node in syntax_tree(module).body if isinstance(node, ast.FunctionDef)}


def _bound_names(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).partition(".")[0] for alias in statement.names}
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    return assigned_names(statement)


def _declaration(module: str, name: str) -> dict[str, Any] | None:
    """Return the value that the module assigns to this name, or None if it assigns none."""
    needed = {name}
    statements: list[ast.stmt] = []
    for statement in reversed(syntax_tree(module).body):
        if _bound_names(statement) & needed:
            statements.insert(0, statement)
            needed |= {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
    namespace: dict[str, Any] = {"__name__": module, "__package__": module.rpartition(".")[0]}
    exec(compile(ast.Module(statements, []), module, "exec"), namespace)
    return namespace.get(name)
