"""What a study cost, from the processor time that each job wrote at the end of its log."""

import json
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from .records import recorded_key

Cost = dict[str, Any]
MARK = "Cost: "
LARGEST_SHARES = 8
# Shorter jobs count towards the critical path, but are not named in it.
NAMED_SECONDS = 5


class MissingLogs(SystemExit):
    """A job that the study's tables rest on has no log here."""


def costs_of(study: Path) -> dict[str, Cost]:
    """Return the cost of each job behind the study's tables and figures, by the job's key.

    Logs of earlier configs are passed over, as no table leads to their keys.
    """
    logged: dict[str, Cost] = {}
    for log in (study / "logs").rglob("*.log"):
        last_line = log.read_text(encoding="utf-8").rstrip().rpartition("\n")[2]
        if last_line.startswith(MARK):
            cost = json.loads(last_line.removeprefix(MARK))
            # A reading may repeat a job of its data set, which then has the same key.
            earlier = logged.get(cost["key"], {}).get("all_seconds", 0)
            logged[cost["key"]] = cost | {"all_seconds": earlier + cost["processor_seconds"]}
    pending = [recorded_key(record) for record in (study / "provenance").glob("*.json")]
    costs: dict[str, Cost] = {}
    while pending:
        key = pending.pop()
        if key is None or key in costs:
            continue
        if key not in logged:
            raise MissingLogs(f"The cost is not known, as logs are missing from {study}/logs.")
        costs[key] = logged[key]
        pending += logged[key]["needs"]
    if not costs:
        raise MissingLogs(f"The cost is not known, as {study} has no records.")
    return costs


def critical_path(costs: dict[str, Cost]) -> tuple[float, tuple[str, ...]]:
    """Return the longest chain of jobs that wait for each other: its seconds, and its keys."""

    @cache
    def chain_to(key: str) -> tuple[float, tuple[str, ...]]:
        seconds, keys = max(map(chain_to, costs[key]["needs"]), default=(0.0, ()))
        return seconds + costs[key]["processor_seconds"], (*keys, key)

    return max(map(chain_to, costs))


def _name(cost: Cost) -> str:
    method = f" of {cost['method']}" if cost["method"] else ""
    return f"`{cost['rule']}`{method}" + (f" on {cost['dataset']}" if cost["dataset"] else "")


def cost_table(study: Path) -> str:
    """Return the study's time, its longest job and chain, its size and its largest shares."""
    costs = costs_of(study)
    total = sum(cost["all_seconds"] for cost in costs.values())
    longest = max(costs.values(), key=lambda cost: cost["processor_seconds"])
    path_seconds, path = critical_path(costs)
    steps = [_name(costs[key]) for key in path if costs[key]["processor_seconds"] >= NAMED_SECONDS]
    size = sum(file.stat().st_size for file in study.rglob("*") if file.is_file())
    rows = [
        ("All jobs", f"{total / 60:.1f} minutes in {len(costs):,} jobs"),
        ("The longest job", f"{longest['processor_seconds']:.0f} s: {_name(longest)}"),
        ("The critical path", f"{path_seconds:.0f} s" + "".join(f"; {step}" for step in steps)),
        ("On disk, without downloads", f"{size / 1e9:.2f} GB"),
    ]
    shares: Counter[str] = Counter()
    for cost in costs.values():
        shares[cost["method"] or f"the rule `{cost['rule']}`"] += cost["all_seconds"]
    rows += [(f"Share of {x}", f"{s / total:.0%}") for x, s in shares.most_common(LARGEST_SHARES)]
    lines = [("What", "Processor time or size"), ("---", "---"), *rows]
    return "".join(f"| {what} | {figure} |\n" for what, figure in lines)
