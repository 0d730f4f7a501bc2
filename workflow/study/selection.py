"""Choosing a grid point for each training sample, from its scores on the held half."""

from dataclasses import dataclass, field
from typing import Any

from .trials import Row, Trial

Point = dict[str, Any]
# These may be given for each hypothesis. The tuning table has H2's value in a second column.
PAIRED = ("epsilon", "radius")


@dataclass
class Choice:
    point: Point = field(default_factory=dict)
    # The time of all the grid's fits, and how many of them were cut short.
    seconds: float = 0.0
    cut_fits: int = 0
    tuning_rows: list[Row] = field(default_factory=list)


def choose(trial: Trial, axes: dict[str, list[Any]], fits: list[Row]) -> Choice:
    """Choose the point with the least maximum error.

    Ties go to the least overall error, then to the point fewest steps from the middle of the grid,
    and then to the smaller values. A sample that is too small to split gets the middle.
    """
    if not fits:
        return Choice()

    def rank(fit: Row) -> tuple:
        score = fit["scores"].get(trial.name, {})
        places = [values.index(fit["point"][name]) for name, values in axes.items()]
        middles = [(len(values) - 1) // 2 for values in axes.values()]
        steps = sum(abs(place - middle) for place, middle in zip(places, middles, strict=True))
        return score.get("max_error", 0), score.get("overall_error", 0), steps, places

    best = min(fits, key=rank)
    choice = Choice({name: best["point"][name] for name in axes})
    for fit in fits if trial.can_validate else ():
        score = fit["scores"][trial.name]
        choice.seconds += score["seconds"]
        choice.cut_fits += score["status"].endswith("_limit")
        outcome = {"max_error": score["max_error"], "status": score["status"]}
        point = {name: fit["point"][name] for name in axes}
        choice.tuning_rows.append(outcome | {"chosen": fit is best} | point_columns(point))
    return choice


def point_columns(point: Point) -> Row:
    """Return a grid point as columns of the tuning table."""
    columns = dict(point)
    if all(name in point for name in PAIRED):
        for name in PAIRED:
            pair = point[name] if isinstance(point[name], list) else [point[name]] * 2
            columns[name], columns[f"{name}_h2"] = pair
    return columns
