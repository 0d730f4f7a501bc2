"""A planned job, and the key that stands for all that its result depends on."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .content import key_of
from .fingerprint import fingerprint, reached


@dataclass(frozen=True, eq=False)
class Job:
    # Its file in ``workflow/scripts``, and the params that the rule gives it.
    script: str
    params: dict[str, Any]
    # The modules that it loads by a computed name.
    loads: Collection[str] = ()
    # The jobs whose results it reads, and the names of any data.
    needs: Sequence["Job | str"] = ()
    # The wildcards of its paths, but for its own key.
    wildcards: dict[str, str] = field(default_factory=dict)
    # Params that say where things are, and so do not count. One may stand in for a keyed param.
    places: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def modules(self) -> frozenset[str]:
        return reached("scripts._job", f"scripts.{self.script}", *sorted(self.loads))

    @cached_property
    def key(self) -> str:
        needs = [x if isinstance(x, str) else x.key for x in self.needs]
        return key_of([self.params, fingerprint(self.modules), needs])

    def path(self, pattern: str, **wildcards: str) -> str:
        # A block's own files have its key in their folder's name.
        return pattern.format(**{"key": self.key, "sample": self.key} | self.wildcards | wildcards)

    def needs_of(self, script: str) -> list["Job"]:
        """Return the jobs of this script among those that it needs."""
        return [x for x in self.needs if isinstance(x, Job) and x.script == script]

    def with_all_needs(self) -> set["Job"]:
        found = {self}
        for need in self.needs:
            if isinstance(need, Job) and need not in found:
                found |= need.with_all_needs()
        return found
