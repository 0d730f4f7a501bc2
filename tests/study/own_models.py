"""Classifiers and solvers with the habits that users' own have."""

import random as standard_random
import threading
import warnings

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

import sinkhorn_detector


def scaled(C=1.0, copy=True):
    return make_pipeline(StandardScaler(copy=copy), LogisticRegression(C=C))


class Forest(Pipeline):
    def __init__(self):
        super().__init__([("scale", StandardScaler()), ("trees", RandomForestClassifier(3))])


class Projection(ClassifierMixin, BaseEstimator):
    """It projects on the difference of the means. ``habit`` says what else it does."""

    def __init__(self, habit=""):
        self.habit = habit

    def fit(self, rows, labels):
        if self.habit == "raises":
            raise ZeroDivisionError("its own words")
        if self.habit == "lacks a package":
            import no_such_package  # noqa: F401
        self.lock_ = threading.Lock() if self.habit == "holds a lock" else None
        self.direction_ = rows[labels == 1].mean(axis=0) - rows[labels == 0].mean(axis=0)
        self.direction_ += self._noise()
        return self

    def decision_function(self, rows):
        scores = rows @ self.direction_ + self._noise()
        scores[-1] = {"nan": np.nan, "inf": np.inf}.get(self.habit, scores[-1])
        return scores

    def _noise(self):
        if self.habit == "torch":
            import torch

            return torch.rand(1).item()
        return {"numpy": np.random.rand, "random": standard_random.random}.get(self.habit, float)()


class TakesAnything(Projection):
    def __init__(self, **options):
        super().__init__()
        self.options = options

    def get_params(self, deep=True):
        return self.options

    def fit(self, rows, labels):
        warnings.warn(f"{list(self.options)} are not used", stacklevel=1)
        return super().fit(rows, labels)


def solver(problem, answer="theta"):
    solution = sinkhorn_detector.solve(problem, "cvar")
    for clouds in problem.features:
        clouds[:] = 0
    return {
        "theta": 7 * solution.theta,
        "solution": solution,
        "unproven": sinkhorn_detector.Solution(solution.theta, 0.5, 0.1, "optimal"),
        "too long": sinkhorn_detector.Solution(7 * solution.theta, 0, 0, "optimal"),
        "zero": 0 * solution.theta,
        "short": solution.theta[1:],
    }[answer]
