"""Finding a finished study, for a notebook that is run by hand and not by the workflow."""

import json
from pathlib import Path

NOTEBOOKS = Path(__file__).resolve().parent


class OutputPaths(dict):
    """A path for any output that a notebook asks for: "table1_md" gives ``table1.md``."""

    def __init__(self, folder, notebook):
        self.folder = folder
        self.notebook = notebook

    def __missing__(self, key):
        name, _, ending = key.rpartition("_")
        self.folder.mkdir(exist_ok=True)
        return self.folder / f"{name or self.notebook}.{ending}"


def paths(notebook, study, needed, protocol=None):
    """Return the notebook's inputs and outputs.

    ``needed`` has each input's path within a study. Without a ``study``, the one that finished last
    and has them all is used. Outputs go to its folder ``by_hand``, away from the workflow's own.
    """
    if study:
        folders = [Path(study)]
    else:
        places = (Path.cwd(), NOTEBOOKS.parent)
        folders = [folder for place in places for folder in place.glob("results/*")]
        folders = [folder for folder in folders if protocol in (None, _protocol_of(folder))]
    complete = {folder: found for folder in folders if (found := _inputs_in(folder, needed))}
    if not complete:
        kind = f" under the protocol {protocol!r}" if protocol else ""
        raise FileNotFoundError(
            f"this notebook needs a study{kind} with {', '.join(needed.values())}; "
            "run one, or set `study` to its folder"
        )
    latest = max(complete, key=lambda x: max(path.stat().st_mtime for path in complete[x].values()))
    print(f"Reading {latest}, and writing to its folder by_hand.")
    return complete[latest], OutputPaths(latest / "by_hand", notebook)


def _protocol_of(folder):
    manifest = folder / "manifest.json"
    return json.loads(manifest.read_text())["config"].get("protocol") if manifest.exists() else None


def _inputs_in(folder, needed):
    found = {name: sorted(folder.glob(pattern)) for name, pattern in needed.items()}
    return {name: files[0] for name, files in found.items()} if all(found.values()) else None
