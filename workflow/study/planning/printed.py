"""Which of a study's results stand beside which of the paper's figures."""

from typing import Any

from ..claims.comparisons import BASELINES
from ..claims.settings import PRINTED_ERRORS
from .plan import StudyPlan


def printed(plan: StudyPlan) -> dict[str, Any]:
    """Return each data set's kind of error, and the paper's figure for its methods and for SDRO."""
    found = {}
    for name, dataset in plan.datasets.items():
        errors = PRINTED_ERRORS.get(dataset.setting.name, {}) if dataset.setting else {}
        entries = [x for x in dataset.entries.values() if x.has_a_ball or not x.method.solver]
        found[name] = {
            "error": dataset.data["error"],
            "methods": {entry.name: errors.get(entry.method_name) for entry in entries},
            "sdro": errors.get("cvar", errors.get("exact")),
        }
    return found


def roles(plan: StudyPlan) -> dict[str, str]:
    """Return the methods that the main finding compares. They are tuned for the clean error."""
    found = {}
    for entry in plan.entries.values():
        if entry.method_name in BASELINES and not entry.ball_epsilon:
            found[entry.name] = "baseline"
        elif entry.method_name == "cvar" and entry.has_a_ball and not entry.ball_epsilon:
            found[entry.name] = "sdro"
    return found
