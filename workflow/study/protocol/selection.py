"""Choosing a grid point for each training sample."""

from typing import Any

from ..store import read_json, write_json
from ..trials import read_trials


def select(settings: dict[str, Any], train_path: str, fit_paths: list[str], output: str) -> None:
    """The least maximum error on the held half. Ties go to the least overall error, then to the
    point fewest steps from the middle of the grid, then to the smaller values. A sample too small
    to split gets the middle."""
    axes = settings["axes"]
    fits = [read_json(path) for path in fit_paths]

    def rank(fit: dict[str, Any], trial: str) -> tuple:
        score, point = fit["scores"].get(trial, {}), fit["point"]
        steps = sum(abs(axes[k].index(v) - (len(axes[k]) - 1) // 2) for k, v in point.items())
        return score.get("max_error", 0), score.get("overall_error", 0), steps, *point.values()

    chosen, grid = {}, []
    for trial in read_trials(train_path):
        best = min(fits, key=lambda fit: rank(fit, trial.name))
        tried = [(fit, fit["scores"][trial.name]) for fit in fits if trial.can_validate]
        chosen[trial.name] = {
            "point": best["point"],
            "tune_seconds": sum(score["seconds"] for _, score in tried),
            "tuning_cut": sum(score["status"] == "time_limit" for _, score in tried),
        }
        grid += [
            {
                "train_size": trial.train_size,
                "trial": trial.number,
                "max_error": score["max_error"],
                "status": score["status"],
                "chosen": fit is best,
                **fit["point"],
            }
            for fit, score in tried
            if not trial.flipped
        ]
    write_json(output, {"chosen": chosen, "grid": grid})
