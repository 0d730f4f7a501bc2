"""For which results the rows of a reference stand in."""

from typing import Any

from ..committed import REFERENCES
from ..provenance.content import key_of, sha256
from .cases import Case
from .manifests import read_manifest
from .results import Result, name_of

MUST_MATCH = ("settings", "trials", "data", "drawn_by", "own_code")


class Reuse:
    """The reference that the key ``reuse`` names. Without that key, it has no results."""

    def __init__(self, config: dict[str, Any]) -> None:
        self.name = config.get("reuse")
        self._manifest = read_manifest(REFERENCES / self.name, config) if self.name else {}
        self._results = {name_of(x): x for x in self._manifest.get("results", ())}

    @property
    def content(self) -> str:
        """A hash of the reference's files."""
        paths = sorted((REFERENCES / self.name).rglob("*.*")) if self.name else []
        return key_of([sha256(path) for path in paths if path.is_file()])

    def of(self, results: list[Result]) -> list[Result] | None:
        """Return these results as reused ones, if the reference has all of them."""
        reused = []
        for result in results:
            theirs = self._results.get(name_of(result))
            if not theirs or any(theirs[name] != result[name] for name in MUST_MATCH):
                return None
            setups = [self._manifest["setups"][number] for number in theirs["made_with"]]
            code_changed = theirs["code"] != result["code"]
            facts = {"code": theirs["code"], "code_changed": code_changed, "setups": setups}
            reused.append(result | facts | {"reused_from": self.name})
        return reused

    def has_the_picture_of(self, case: Case) -> bool:
        """Return whether it has all that Figure 1 needs of a case, which is mostly nothing."""
        if case.table != "errors" or case.entry.name != case.dataset.pictured_solver:
            return True
        # The Figure 1 of the exact solver also serves a study that lists only cvar.
        pictured = [x for x in self._results.values() if x.get("is_pictured")]
        return any(
            x["labels"]["dataset"] == case.dataset.name
            and x["labels"]["method"] in (case.entry.name, "exact")
            for x in pictured
        )
