"""Hashes of the code that a job runs, because Snakemake does not follow imports.

Code counts by folder. That repeats some work after an edit, and never too little.
"""

from collections.abc import Iterable
from pathlib import Path

from ..committed import CHECKOUT
from .content import key_of, sha256

LIBRARY = CHECKOUT / "src/sinkhorn_detector"
STUDY = CHECKOUT / "workflow/study"
DRAWING = ("provenance", "data", "sampling")
FITTING = (*DRAWING, "features", "methods", "tuning", "testing")
# The packages of the study that each rule's script may import. A test holds the scripts to this.
PACKAGES = {
    "embed": DRAWING,
    "prepare": DRAWING,
    "features": FITTING,
    "fit": FITTING,
    "evaluate": FITTING,
    "test": FITTING,
    "time_fits": FITTING,
    "measure": (*FITTING, "measurements"),
    "theory": (*DRAWING, "theory"),
    "simulate": (*FITTING, "audit"),
    "time_solvers": (*FITTING, "benchmarks"),
}
# The rows of a trial follow from these and from the source's own module.
DRAWING_FILES = (
    *(STUDY / name for name in ("seeds.py", "training.py", "data/base.py", "data/archives.py")),
    *(STUDY / "sampling" / name for name in ("paper.py", "trials.py")),
    *(LIBRARY / name for name in ("samples/sample.py", "samples/copies.py")),
    *(LIBRARY / name for name in ("fitting/folds.py", "fitting/filling.py")),
)
# These sources also read their files through the library.
READERS = {
    "table": [LIBRARY / name for name in ("io/tables", "inputs", "encoding", "cell_values.py")],
    "images": [LIBRARY / "io/images", STUDY / "sampling/embedding.py", STUDY / "data/_embedded.py"],
}


def files_of_rule(rule: str) -> list[Path]:
    library = [path for path in _python_files([LIBRARY]) if LIBRARY / "cli" not in path.parents]
    packages = _python_files(STUDY / name for name in PACKAGES[rule])
    scripts = [CHECKOUT / f"workflow/scripts/{name}.py" for name in ("_job", rule)]
    return [*library, *STUDY.glob("[!.]*.py"), *packages, *scripts]


def code_of_rule(rule: str) -> str:
    return _hash(files_of_rule(rule))


def code_of_tables() -> str:
    """Return a hash of all that joins, judges or draws the results."""
    notebooks = [path for path in CHECKOUT.glob("notebooks/[!.]*") if path.is_file()]
    return _hash([*_python_files([LIBRARY, CHECKOUT / "workflow"]), *notebooks])


def code_of_source(module: str) -> str:
    """Return a hash of the code that draws a data source's trials under the paper's protocol."""
    name = module.rpartition(".")[2]
    return _hash(_python_files([*DRAWING_FILES, STUDY / f"data/{name}.py", *READERS.get(name, ())]))


def _python_files(places: Iterable[Path]) -> list[Path]:
    return [path for x in places for path in (x.rglob("[!.]*.py") if x.is_dir() else [x])]


def _hash(paths: Iterable[Path]) -> str:
    return key_of({path.relative_to(CHECKOUT).as_posix(): sha256(path) for path in paths})
