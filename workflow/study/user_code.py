"""A user's own class or function, named as ``package.module.name`` or as ``file.py:name``."""

import ast
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from .committed import CHECKOUT
from .provenance.content import key_of, sha256

# The manifest has the versions of these packages, and the keys of jobs have our own code.
NOT_THE_USERS = {"sinkhorn_detector", "study", "sklearn"}
OUR_FOLDERS = {CHECKOUT / name for name in ("", "src", "workflow", "notebooks", "docs", "tests")}
# A folder that holds one of these is an environment.
ENVIRONMENT_MARKS = {"pyvenv.cfg", "conda-meta"}
MOST_FILES = 5000
WORDS = {"true": True, "false": False, "null": None, "None": None, "True": True, "False": False}


def is_users(name: str) -> bool:
    """Return whether a name in the config points to code, and is not one of our own names."""
    return "." in name


def file_of(name: str) -> str | None:
    """Return the path of the file, unless the name is an import path."""
    return name.rpartition(":")[0] if ".py:" in name else None


@cache
def load(name: str) -> Any:
    _search_the_working_directory()
    file = file_of(name)
    if file is None:
        module, _, attribute = name.rpartition(".")
        return getattr(import_module(module), attribute)
    # Its own name might be that of another module, such as "study".
    spec = spec_from_file_location(f"_user_{sha256(file)[:16]}", file)
    assert spec is not None and spec.loader is not None
    if spec.name not in sys.modules:
        sys.path += map(str, _folders_of(file))
        loaded = module_from_spec(spec)
        sys.modules[spec.name] = loaded
        spec.loader.exec_module(loaded)
    return getattr(sys.modules[spec.name], name.rpartition(":")[2])


def typed(value: Any) -> Any:
    """YAML reads 1e-3 as text, --config passes nested values as text, and JSON's keys are text."""
    if isinstance(value, list):
        return [typed(item) for item in value]
    if isinstance(value, dict):
        return {typed(key): typed(item) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    for number in (int, float) if any(map(str.isdigit, value)) else ():
        with suppress(ValueError):
            return number(value)
    return WORDS.get(value, value)


def own_files(name: str) -> dict[str, str]:
    """Return the hash of each of the user's files behind a name, by its path."""
    return {str(path): sha256(path) for path in sorted(_files_behind(name))}


def code_of(name: str) -> str:
    """Return one hash of all those files, wherever they are."""
    files = own_files(name)
    return key_of(sorted((Path(path).name, x) for path, x in files.items())) if files else ""


def _search_the_working_directory() -> None:
    """Snakemake's own process may find a package there, so its jobs must too."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())


@cache
def _files_behind(name: str) -> frozenset[Path]:
    """Return the Python files below the named file's folder, or those of the named package.

    Whatever they import counts too, unless it is installed in site-packages.
    """
    _search_the_working_directory()
    if file := file_of(name):
        pending = [Path(file).resolve()]
        pending += [path for folder in _folders_of(file) for path in _python_files(folder)]
    else:
        package = name.partition(".")[0]
        spec = None if package in NOT_THE_USERS else find_spec(package)
        pending = list(_files_of(spec))
    files: set[Path] = set()
    seen = set(NOT_THE_USERS)
    while pending:
        path = pending.pop()
        if path not in files and not _is_installed(path):
            for package in set(_imported_packages(path)) - seen:
                seen.add(package)
                spec = _spec_of(package)
                if spec and not any(map(_is_installed, _places_of(spec))):
                    pending += _files_of(spec)
        files.add(path)
    return frozenset(files)


def _folders_of(file: str) -> list[Path]:
    """Return the file's folder and, if it is a link, that of its target."""
    return list(dict.fromkeys([Path(file).resolve().parent, Path(file).parent.resolve()]))


def _spec_of(package: str) -> Any:
    # Asking for a module that is loaded already would give an answer that depends on the process.
    with suppress(ImportError):
        return PathFinder.find_spec(package) if package in sys.modules else find_spec(package)
    return None


def _places_of(spec: Any) -> list[Path]:
    places = spec.submodule_search_locations or ([spec.origin] if spec.has_location else [])
    return [Path(place).resolve() for place in places]


def _files_of(spec: Any) -> Iterator[Path]:
    for place in _places_of(spec) if spec else ():
        yield from _python_files(place) if place.is_dir() else [place]


def _is_installed(path: Path) -> bool:
    in_packages = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(in_packages) or path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())


def _python_files(top: Path) -> list[Path]:
    found: list[Path] = []
    visited = set()
    for name, folders, files in os.walk(top, followlinks=True):
        folder = Path(name).resolve()
        is_ours = folder != top and folder in OUR_FOLDERS
        if is_ours or folder in visited or ENVIRONMENT_MARKS & {*folders, *files}:
            folders.clear()
            continue
        visited.add(folder)
        folders[:] = [x for x in folders if not x.startswith(".") and x != "results"]
        paths = (folder / x for x in files if x.endswith(".py") and not x.startswith("."))
        found += [path.resolve() for path in paths if path.is_file()]
        if len(found) > MOST_FILES:
            raise ValueError(f"{top} holds over {MOST_FILES:,} Python files; use a smaller folder")
    return found


def _imported_packages(path: Path) -> Iterator[str]:
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        # It cannot be imported, and so imports nothing.
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
