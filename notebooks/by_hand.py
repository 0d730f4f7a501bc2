"""Finding a finished study, for a notebook that is run by hand and not by the workflow."""

import json
from pathlib import Path

NOTEBOOKS = Path(__file__).resolve().parent
REFERENCES = NOTEBOOKS.parent / "results/reference"


class OutputPaths(dict):
    """A path for any output that a notebook asks for: "table1_md" gives ``table1.md``."""

    def __init__(self, folder, notebook):
        self.folder = folder
        self.notebook = notebook

    def __missing__(self, key):
        name, _, ending = key.rpartition("_")
        self.folder.mkdir(parents=True, exist_ok=True)
        return self.folder / f"{name or self.notebook}.{ending}"


def paths(notebook, study, needed, protocol=None):
    """Return the notebook's inputs and outputs.

    ``needed`` has each input's path within a study. Without a ``study``, the one that finished last
    and has them all is used, or else our committed results. Outputs go to a folder ``by_hand``,
    away from the workflow's own.
    """
    for folders in [[Path(study)]] if study else _usual_places(protocol):
        complete = {folder: found for folder in folders if (found := _inputs_in(folder, needed))}
        if complete:
            latest = max(complete, key=lambda folder: _finished_at(complete[folder]))
            target = latest / "by_hand"
            if latest.resolve().parent == REFERENCES:
                target = REFERENCES.parent / "by_hand" / latest.name
            print(f"Reading {latest}, and writing to {target}.")
            return complete[latest], OutputPaths(target, notebook)
    kind = f" under the protocol {protocol!r}" if protocol else ""
    raise FileNotFoundError(
        f"this notebook needs a study{kind} with {', '.join(needed.values())}; "
        "run one, or set `study` to its folder"
    )


def _finished_at(inputs):
    return max(path.stat().st_mtime for path in inputs.values())


def _usual_places(protocol):
    """Yield the folders of a user's studies, then that of the paper's results, then the others."""
    own = [folder for place in (Path.cwd(), NOTEBOOKS.parent) for folder in place.glob("results/*")]
    for folders in (own, [REFERENCES / "paper"], sorted(REFERENCES.glob("*"))):
        yield [folder for folder in folders if protocol in (None, _protocol_of(folder))]


def _protocol_of(folder):
    manifest = folder / "manifest.json"
    return json.loads(manifest.read_text())["config"].get("protocol") if manifest.exists() else None


def _inputs_in(folder, needed):
    found = {}
    for name, pattern in needed.items():
        # Committed results lack the first folder of each path, or all of its folders.
        forms = pattern, pattern.partition("/")[2], pattern.rpartition("/")[2]
        found[name] = next((path for form in forms for path in sorted(folder.glob(form))), None)
    return found if all(found.values()) else None
