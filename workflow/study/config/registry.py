"""The methods and data sources that a config can name, both the shipped and the added ones."""

import ast
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any
from unittest.mock import MagicMock

from ..data.catalog import SOURCES
from ..declarations import DataSource, Method
from ..methods.catalog import METHODS
from ..provenance.fingerprint import CHECKOUT, source_file, syntax_tree
from . import classifiers

SOURCE_FUNCTIONS = {"sampler", "pool", "images"}


@cache
def methods() -> dict[str, Method]:
    found = dict(METHODS)
    for module, stem in _added_modules("methods", {"fit"}, found):
        _enter(found, module, "METHODS", {stem.replace("_", "-"): Method()})
    return found


def methods_of(config: dict[str, Any]) -> dict[str, Method]:
    """Return the declared methods, and the classifiers that this config names."""
    named = classifiers.sections(config)
    return methods() | {name: classifiers.as_method(name, x) for name, x in named.items()}


@cache
def sources() -> dict[str, DataSource]:
    found = dict(SOURCES)
    for module, stem in _added_modules("data", SOURCE_FUNCTIONS, found):
        _enter(found, module, "SOURCES", {stem: DataSource()})
    return found


def functions_of(module: str) -> set[str]:
    return {node.name for node in syntax_tree(module).body if isinstance(node, ast.FunctionDef)}


def _added_modules(
    package: str, functions: set[str], shipped: dict[str, Any]
) -> Iterator[tuple[str, str]]:
    """Yield each module of the package that is not in its catalog, and has such a function."""
    listed = {declared.module for declared in shipped.values()}
    for path in sorted((CHECKOUT / "workflow/study" / package).glob("[!_.]*.py")):
        module = f"study.{package}.{path.stem}"
        if module not in listed and functions_of(module) & functions:
            yield module, path.stem


def _enter(found: dict[str, Any], module: str, table: str, default: dict[str, Any]) -> None:
    for name, declared in (getattr(_imported(module), table, None) or default).items():
        if name in found:
            raise ValueError(f"both {found[name].module} and {module} declare {name!r}; rename one")
        found[name] = replace(declared, module=module)


def _imported(module: str) -> ModuleType:
    """Import an added file to read its declaration.

    Its packages may exist only in the jobs' conda environment, so a missing one gets a stand-in.
    """
    stand_ins: list[str] = []
    try:
        while True:
            try:
                return import_module(module)
            except ModuleNotFoundError as error:
                missing = error.name or ""
                if not missing or missing in stand_ins or source_file(missing.partition(".")[0]):
                    raise
                sys.modules[missing] = MagicMock(__path__=[], __spec__=None)
                stand_ins.append(missing)
    finally:
        for name in stand_ins:
            del sys.modules[name]
