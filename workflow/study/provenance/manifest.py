"""What a study was run with, and what made each of its results."""

from typing import Any

from .content import sha256
from .records import setup

Result = dict[str, Any]


def manifest(
    config: dict[str, Any],
    results: list[Result],
    records: dict[str, dict[str, Any]],
    files: dict[str, str],
) -> dict[str, Any]:
    """Return the manifest.

    A computed result names the keys of its "jobs", whose ``records`` are given. A reused one has
    the "setups" that its reference names. ``files`` has the path of each raw file, under its name.
    """
    setups: list[dict[str, Any]] = []
    listed = []
    for result in results:
        own = result.get("setups") or [records[key]["setup"] for key in result["jobs"]]
        for one in own:
            if one not in setups:
                setups.append(one)
        facts = {name: value for name, value in result.items() if name not in ("jobs", "setups")}
        listed.append(facts | {"made_with": sorted(set(map(setups.index, own)))})
    return {
        "config": config,
        **setup(),
        "data_sha256": {name: sha256(path) for name, path in files.items()},
        "setups": setups,
        "results": listed,
    }
