"""Image files that the config names: a local folder with a subfolder for each class, or a list."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from .archives import read_folder
from .base import Images, Spec


def images(spec: Spec, files: list[str]) -> Images:
    return _in_a_folder(spec, files) if "path" in spec else _listed(spec["images"], files[0])


def _in_a_folder(spec: Spec, files: list[str]) -> Images:
    inner_paths = [Path(file).relative_to(spec["path"]) for file in files]
    labels = np.array([spec["classes"].index(path.parts[0]) for path in inner_paths])
    subjects = np.arange(len(files))
    if "subject" in spec:
        subjects = _subjects(["/".join(path.parts[1:]) for path in inner_paths], spec["subject"])
    return Images(list(files), labels, subjects)


def _listed(listed: Spec, archive: str) -> Images:
    contents = read_folder(Path(archive))
    names = [listed["pattern"].format(name) for name in (*listed["h1"], *listed["h2"])]
    opened: list[Any] = [Image.open(io.BytesIO(contents[name])) for name in names]
    labels = np.repeat([0, 1], [len(listed["h1"]), len(listed["h2"])])
    return Images(opened, labels, _subjects(names, listed.get("subject", ".+")))


def _subjects(names: list[str], pattern: str) -> np.ndarray:
    """Number the subjects that a regular expression finds in the files' names."""
    found = []
    for name in names:
        if not (matches := re.findall(pattern, name)):
            raise ValueError(f"the pattern in `subject` finds nothing in the name {name!r}")
        found.append(matches[0] if isinstance(matches[0], str) else "/".join(matches[0]))
    return np.unique(found, return_inverse=True)[1]
