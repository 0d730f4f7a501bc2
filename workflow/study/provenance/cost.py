"""What a study cost, from the processor time in its jobs' records."""

import json
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from tabulate import tabulate

Cost = dict[str, Any]
LARGEST_SHARES = 8
# Shorter jobs count towards the critical path, but are not named in it.
NAMED_SECONDS = 5


def critical_path(costs: dict[str, Cost]) -> tuple[float, tuple[str, ...]]:
    """Return the longest chain of jobs that wait for each other: its seconds, and its keys."""

    @cache
    def chain_to(key: str) -> tuple[float, tuple[str, ...]]:
        seconds, keys = max(map(chain_to, costs[key]["needs"]), default=(0.0, ()))
        return seconds + costs[key]["processor_seconds"], (*keys, key)

    return max(map(chain_to, costs))


def _name(cost: Cost) -> str:
    method = f" of {cost['method']}" if "method" in cost else ""
    return f"`{cost['rule']}`{method}" + (f" on {cost['dataset']}" if "dataset" in cost else "")


def cost_table(study: Path, jobs: list[dict[str, Any]], records: list[str]) -> str:
    """Return the study's time, its longest job and chain, its size and its largest shares.

    Each job has its "key", its "rule", the keys that it "needs", and any "dataset" and "method".
    """
    costs = {
        job["key"]: job | json.loads(Path(path).read_text())
        for job, path in zip(jobs, records, strict=True)
    }
    total = sum(cost["processor_seconds"] for cost in costs.values())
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
        shares[cost.get("method", f"the rule `{cost['rule']}`")] += cost["processor_seconds"]
    rows += [(f"Share of {x}", f"{s / total:.0%}") for x, s in shares.most_common(LARGEST_SHARES)]
    return tabulate(rows, ("What", "Processor time or size"), "github", stralign=None) + "\n"
