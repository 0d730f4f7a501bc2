"""The jobs on the paper's grid: the features for each ε, and the scores of each point."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sinkhorn_detector.arrays import Array

from ..features.cache import sharing_work
from ..features.settings import Settings
from ..sampling.trials import Trial
from ..store import array_writer
from .scoring import Scored, precision_of, score_points, seen_through
from .search import Search, Split
from .tasks import Task

Rounds = Iterable[list[tuple[Task, Trial]]]


def _features_name(task: Task, trial: Trial, settings: Settings | None) -> str:
    return task.name_of(trial, task.row["form"], task.row["folds"], settings)


def write_features(rounds: Rounds, path: str) -> None:
    with array_writer(path) as write:
        for work in rounds:
            with sharing_work():
                for name, values in (x for task, trial in work for x in _features(task, trial)):
                    write(name, values)


def _features(task: Task, trial: Trial) -> Iterator[tuple[str, Array]]:
    search, settings = task.search(trial), task.row["feature_map"]
    if search.split is None:
        return
    seen, seconds = seen_through(search, settings, is_offered_maps=True)
    name = _features_name(task, trial, settings)
    yield f"{name}/seconds", np.array(seconds)
    arrays = {"rows": seen.sample.rows, "clouds": seen.sample.variants, "apart": seen.apart}
    for part, values in arrays.items():
        if values is not None:
            yield f"{name}/{part}", values.astype(precision_of(search, settings))


def _read_features(
    archive: np.lib.npyio.NpzFile,
    task: Task,
    trial: Trial,
    search: Search,
    settings: Settings | None,
    is_offered_maps: bool,
) -> tuple[Split, float]:
    """Return what ``seen_through`` gave to the job that built the features."""
    name = _features_name(task, trial, settings)
    rows, clouds, apart = (
        archive[f"{name}/{part}"].astype(float) if f"{name}/{part}" in archive else None
        for part in ("rows", "clouds", "apart")
    )
    assert search.split is not None and rows is not None
    sample = replace(search.split.sample, rows=rows, variants=clouds)
    return replace(search.split, sample=sample, apart=apart), float(archive[f"{name}/seconds"])


def write_scores(rounds: Rounds, features: str, path: str) -> None:
    index: dict[str, dict] = {}
    with np.load(features) as archive, array_writer(path) as write:
        for task, trial in (pair for work in rounds for pair in work):
            stored = partial(_read_features, archive, task, trial)
            score = partial(score_points, task.search(trial), task.estimator, task.points, stored)
            if not index and task.needs_a_warm_up(trial):
                score()
            for result in score():
                name = task.name_of(trial, task.method, result.point)
                if name not in index:
                    write(name, result.scores)
                    index[name] = {x: y for x, y in vars(result).items() if x != "scores"}
        write("index", np.array(json.dumps(index).encode()))


class StoredScores:
    """What the jobs of a grid's points have scored."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._found: dict[str, tuple[dict, np.lib.npyio.NpzFile]] = {}
        for archive in map(np.load, paths):
            index = json.loads(archive["index"].item())
            self._found |= {name: (facts, archive) for name, facts in index.items()}

    def of(self, task: Task, trial: Trial) -> list[Scored]:
        names = [task.name_of(trial, task.method, point) for point in task.points]
        return list(map(self._scored, names))

    def _scored(self, name: str) -> Scored:
        facts, archive = self._found[name]
        return Scored(**facts, scores=archive[name])
