"""Choosing a grid point for each training sample."""

from typing import Any

from .cases import read_cases
from .store import read_json, write_json


def select(settings: dict[str, Any], train_path: str, fit_paths: list[str], output: str) -> None:
    """The least maximum error on the held half. Ties go to the least overall error, then to the
    point fewest steps from the middle of the grid, then to the smaller values. A sample too small
    to split gets the middle."""
    axes = settings["axes"]
    fits = [read_json(path) for path in fit_paths]

    def rank(fit: dict[str, Any], case: str) -> tuple:
        score, point = fit["scores"].get(case, {}), fit["point"]
        steps = sum(abs(axes[k].index(v) - (len(axes[k]) - 1) // 2) for k, v in point.items())
        return score.get("max_error", 0), score.get("overall_error", 0), steps, *point.values()

    chosen, grid = {}, []
    for case in read_cases(train_path):
        best = min(fits, key=lambda fit: rank(fit, case.name))
        tried = [(fit, fit["scores"][case.name]) for fit in fits if case.can_validate]
        chosen[case.name] = {
            "point": best["point"],
            "tune_seconds": sum(score["seconds"] for _, score in tried),
            "tuning_cut": sum(score["status"] == "time_limit" for _, score in tried),
        }
        grid += [
            {
                "train_size": case.train_size,
                "trial": case.trial,
                "max_error": score["max_error"],
                "status": score["status"],
                "chosen": fit is best,
                **fit["point"],
            }
            for fit, score in tried
            if not case.flipped
        ]
    write_json(output, {"chosen": chosen, "grid": grid})
