# Jobs import Python packages from a clone. A module from a URL uses the one that pip has installed.

import os
from importlib.util import find_spec
from pathlib import Path

from snakemake.exceptions import WorkflowError


def installed_checkout():
    library = find_spec("sinkhorn_detector")
    project = library and Path(library.origin).resolve().parents[2] / "pyproject.toml"
    wanted = Path(workflow.source_path("../../pyproject.toml")).read_text().strip()
    if not project or not project.is_file() or project.read_text().strip() != wanted:
        raise WorkflowError(
            "A module from a URL needs the same release as an editable package: "
            "pip install --editable 'git+URL@TAG#egg=sinkhorn-detector'"
        )
    return project.parent


HERE = str(workflow.current_basedir)
CHECKOUT = Path(HERE).resolve().parents[1] if os.path.isdir(HERE) else installed_checkout()
RULES = CHECKOUT / "workflow" / "rules"
