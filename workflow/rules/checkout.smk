# Jobs import Python packages from the workflow's folder, so that folder must be on this machine.

import hashlib
import os
from pathlib import Path


def copy_of_the_checkout(address):
    """Copy the files that workflow/files.txt lists from a URL into the working directory."""
    name = hashlib.sha256(address.encode()).hexdigest()[:10]
    folder = Path(".snakemake", "sinkhorn-detector", name).resolve()
    if folder.exists() and not workflow.is_main_process:
        return folder
    names = Path(workflow.source_path("../files.txt")).read_text().split()
    for name in names:
        content = Path(workflow.source_path(f"../../{name}")).read_bytes()
        target = folder / name
        if not target.exists() or target.read_bytes() != content:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
            # Snakemake would run every job again whose script has a newer date than its output.
            if target.parent.name == "scripts":
                os.utime(target, (0, 0))
    for path in folder.rglob("*.py"):
        if path.relative_to(folder).as_posix() not in names:
            path.unlink()
    return folder


HERE = str(workflow.current_basedir)
CHECKOUT = Path(HERE).resolve().parents[1] if os.path.isdir(HERE) else copy_of_the_checkout(HERE)
RULES = CHECKOUT / "workflow" / "rules"
