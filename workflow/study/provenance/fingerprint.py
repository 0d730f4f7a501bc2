"""Fingerprints of the code that a job runs, because Snakemake does not track imports.

A fingerprint covers the syntax tree of every module that the job can reach. Comments, docstrings
and layout are not part of it, and neither are the entries of a registry that the job does not use.
"""

import ast
import hashlib
import json
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from sinkhorn_detector.features import FEATURE_MAPS, IMAGE_FEATURE_MAPS, MAP_MODULES
from sinkhorn_detector.solvers import SOLVERS

CHECKOUT = Path(__file__).resolve().parents[3]
SEARCH_PATH = (CHECKOUT / "src", CHECKOUT / "workflow", CHECKOUT / "notebooks")
# The library's tables, by their modules. A fingerprint holds only the entries that it uses.
LIBRARY_TABLES = {
    "sinkhorn_detector.solvers": {"SOLVERS"},
    "sinkhorn_detector.features": {"MAP_MODULES", "FEATURE_MAPS", "IMAGE_FEATURE_MAPS"},
}
# The declaration of a file in each package. A job's settings hold the part that it uses.
DECLARATIONS = {"study.methods": "METHODS", "study.data": "SOURCES"}
IMPORT_FUNCTIONS = {"import_module", "__import__"}


def solver_module(solver: str) -> str:
    return f"sinkhorn_detector.solvers.{SOLVERS[solver].module}"


def map_module(name: str) -> str:
    return f"sinkhorn_detector.features.{MAP_MODULES[name]}"


# The library's modules that load others by name, with all that each can load.
LOADERS = {
    "sinkhorn_detector.solvers.solve": [solver_module(name) for name in SOLVERS],
    "sinkhorn_detector.features.feature_map": [map_module(name) for name in MAP_MODULES],
}


@cache
def reached(*roots: str, through_loaders: bool = False) -> frozenset[str]:
    """Return these modules, and every module of the checkout that they import.

    With ``through_loaders``, code that can load a solver or a feature map by name is taken to use
    all of them. Otherwise the caller lists those that are used among the roots.
    """
    for root in roots:
        if source_file(root) is None:
            raise ModuleNotFoundError(f"the checkout has no module {root}")
    found: set[str] = set()
    pending = list(roots)
    while pending:
        module = pending.pop()
        if module in found or source_file(module) is None:
            continue
        found.add(module)
        # Importing a module runs the packages above it first.
        pending.append(module.rpartition(".")[0])
        pending += _imports_of(module)
        if through_loaders:
            pending += LOADERS.get(module, [])
    return frozenset(found)


@cache
def fingerprint(modules: frozenset[str]) -> str:
    """Return a hash of these modules' code, and of the library's registry entries for them."""
    parts = [f"{module} {_module_hash(module)}" for module in sorted(modules)]
    for name, solver in sorted(SOLVERS.items()):
        if solver_module(name) in modules:
            parts.append(f"{name} {solver}")
    for kind, name in sorted([*FEATURE_MAPS.items(), *IMAGE_FEATURE_MAPS.items()]):
        if map_module(name) in modules:
            parts.append(f"{kind} {name} {MAP_MODULES[name]}")
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


@cache
def source_file(module: str) -> Path | None:
    """Return the module's file in the checkout, or None if it is not one of ours."""
    for folder in SEARCH_PATH if module else ():
        stem = folder.joinpath(*module.split("."))
        for path in (stem / "__init__.py", stem.with_name(f"{stem.name}.py")):
            if path.is_file():
                return path
    return None


@cache
def syntax_tree(module: str) -> ast.Module:
    path = source_file(module)
    assert path is not None
    return ast.parse(path.read_bytes(), str(path))


def _assigned_names(statement: ast.AST) -> set[str]:
    """Return the names that an assignment binds, or whose entries it sets."""
    if isinstance(statement, ast.Assign):
        targets = statement.targets
    elif isinstance(statement, ast.AnnAssign | ast.AugAssign):
        targets = [statement.target]
    else:
        return set()
    targets = [x.value if isinstance(x, ast.Subscript) else x for x in targets]
    return {target.id for target in targets if isinstance(target, ast.Name)}


@cache
def _module_hash(module: str) -> str:
    body = syntax_tree(module).body
    tables = LIBRARY_TABLES.get(module, set())
    if declaration := DECLARATIONS.get(module.rpartition(".")[0]):
        others = [node for node in body if declaration not in _assigned_names(node)]
        names = {x.id for node in others for x in ast.walk(node) if isinstance(x, ast.Name)}
        # Code that reads its own declaration depends on all of it.
        tables = {declaration} - names
    body = [node for node in body if not _assigned_names(node) & tables]
    return hashlib.sha256(canonical_text(body).encode()).hexdigest()


def notebook_code(name: str) -> tuple[str, set[str]]:
    """Return a hash of a notebook and the tables beside it, and the modules that it imports."""
    folder = CHECKOUT / "notebooks"
    text = (folder / f"{name}.ipynb").read_text(encoding="utf-8")
    tables = [x.read_text(encoding="utf-8") for x in sorted(folder.glob("*.csv")) if x.name in text]
    modules = set()
    for cell in json.loads(text)["cells"]:
        if cell["cell_type"] == "code":
            # IPython's magics and shell commands are not Python.
            lines = "".join(cell["source"]).splitlines()
            code = "\n".join(line for line in lines if not line.startswith(("%", "!")))
            modules |= set(filter(source_file, imported_names(ast.parse(code))))
    return hashlib.sha256("".join([text, *tables]).encode()).hexdigest(), modules


def canonical_text(node: object) -> str:
    """Write a syntax tree without its docstrings, in the same way on every version of Python.

    ``ast.dump`` will not do, since newer versions add empty fields or leave them out.
    """
    if isinstance(node, list):
        return ",".join(canonical_text(item) for item in node if not _is_bare_string(item))
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):
        # Some versions pad an f-string with empty pieces.
        pieces = [piece for piece in node.values if getattr(piece, "value", None) != ""]
        return f"f({canonical_text(pieces)})"
    if isinstance(node, ast.AST):
        fields = [(name, canonical_text(value)) for name, value in ast.iter_fields(node)]
        written = [f"{name}=({text})" for name, text in fields if text not in ("", "None")]
        return f"{type(node).__name__}({','.join(written)})"
    return ascii(node)


def _is_bare_string(node: object) -> bool:
    if not isinstance(node, ast.Expr) or not isinstance(node.value, ast.Constant):
        return False
    return isinstance(node.value.value, str)


@cache
def _imports_of(module: str) -> list[str]:
    return list(imported_names(syntax_tree(module), _package_of(module)))


def _package_of(module: str) -> str:
    path = source_file(module)
    return module if path and path.name == "__init__.py" else module.rpartition(".")[0]


def imported_names(tree: ast.AST, package: str = "") -> Iterator[str]:
    """Yield every dotted name that the code may import. Not all of them are modules."""
    for node in _running_nodes(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.name
                yield from _lazy_exports(alias.name).values()
        elif isinstance(node, ast.ImportFrom):
            yield from _from_import(node, package)
        elif isinstance(node, ast.Call) and (name := _literal_import(node)):
            yield resolve_name(name, package) if package else name


def _from_import(node: ast.ImportFrom, package: str) -> Iterable[str]:
    parent = resolve_name("." * node.level + (node.module or ""), package)
    yield parent
    for alias in node.names:
        yield f"{parent}.{alias.name}"
        for name, home in _lazy_exports(parent).items():
            if alias.name in (name, "*"):
                yield home


def _literal_import(call: ast.Call) -> str | None:
    """Return the name in a call such as ``import_module("name")``."""
    function = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
    if function in IMPORT_FUNCTIONS and call.args and isinstance(call.args[0], ast.Constant):
        return str(call.args[0].value)
    return None


@cache
def _lazy_exports(module: str) -> dict[str, str]:
    """Return the names that a module's ``__getattr__`` loads on first use, with their homes.

    They are those that it imports for type checkers.
    """
    if source_file(module) is None:
        return {}
    body = syntax_tree(module).body
    if not any(isinstance(node, ast.FunctionDef) and node.name == "__getattr__" for node in body):
        return {}
    homes: dict[str, str] = {}
    for block in filter(_is_for_type_checkers, body):
        for node in ast.walk(block):
            if isinstance(node, ast.ImportFrom):
                home = resolve_name("." * node.level + (node.module or ""), _package_of(module))
                homes |= {alias.name: home for alias in node.names}
    return homes


def _is_for_type_checkers(node: ast.AST) -> bool:
    return isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"


def _running_nodes(tree: ast.AST) -> Iterator[ast.AST]:
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, ast.If) and _is_for_type_checkers(node):
            pending += node.orelse
        else:
            pending += ast.iter_child_nodes(node)
