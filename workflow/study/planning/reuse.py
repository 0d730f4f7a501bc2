"""For which results the rows of a reference stand in."""

from collections import defaultdict
from typing import Any

from ..committed import REFERENCES
from ..provenance.content import key_of, sha256
from .cases import Case
from .manifests import read_manifest
from .results import Result, name_of

MUST_MATCH = ("settings", "trials", "data", "drawn_by", "own_code")

# What we add to the paper's study has committed results of its own, which come with that study's.
COMES_WITH = {"paper": ["additions"]}


class Reuse:
    """The references that the key ``reuse`` stands for. Without that key, it has no results."""

    def __init__(self, config: dict[str, Any]) -> None:
        named = [config["reuse"], *COMES_WITH.get(config["reuse"], ())] if "reuse" in config else []
        self._folders = [REFERENCES / name for name in named if (REFERENCES / name).is_dir()]
        self._results: dict[tuple, list[Result]] = defaultdict(list)
        for folder in self._folders:
            manifest = read_manifest(folder, config)
            for result in manifest["results"]:
                setups = [manifest["setups"][number] for number in result["made_with"]]
                origin = {"setups": setups, "reused_from": folder.name}
                self._results[name_of(result)].append(result | origin)

    @property
    def content(self) -> str:
        """A hash of the references' files."""
        paths = sorted(path for folder in self._folders for path in folder.rglob("*.*"))
        return key_of([sha256(path) for path in paths if path.is_file()])

    def of(self, results: list[Result]) -> list[Result] | None:
        """Return these results as reused ones, if the references have all of them."""
        reused = []
        for result in results:
            named = self._results[name_of(result)]
            theirs = next((x for x in named if all(x[y] == result[y] for y in MUST_MATCH)), None)
            if not theirs:
                return None
            facts = {name: theirs[name] for name in ("code", "setups", "reused_from")}
            reused.append(result | facts | {"code_changed": theirs["code"] != result["code"]})
        return reused

    def has_the_picture_of(self, case: Case) -> bool:
        """Return whether it has all that Figure 1 needs of a case, which is mostly nothing."""
        if case.table != "errors" or case.entry.name != case.dataset.pictured_solver:
            return True
        # The Figure 1 of the exact solver also serves a study that lists only cvar.
        pictured = [x for named in self._results.values() for x in named if x.get("is_pictured")]
        return any(
            x["labels"]["dataset"] == case.dataset.name
            and x["labels"]["method"] in (case.entry.name, "exact")
            for x in pictured
        )
