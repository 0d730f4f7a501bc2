"""The paper's method at one point of its grid, with any solver."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...problem import Array, Problem, Solution
from ...rule import Rule
from ...solving import VacuousWarning, solve
from ...splits import by_class
from ..cases import Training
from ..featurise import clouds_of
from .base import Model, Options


@dataclass(kw_only=True)
class SinkhornModel(Model):
    rule: Rule


def solve_clouds(clouds: list[Array], options: Options) -> Solution:
    problem = Problem(clouds, options["epsilon"], options["radius"], options["margin"])
    with warnings.catch_warnings():
        # The tables record the value.
        warnings.simplefilter("ignore", VacuousWarning)
        return solve(problem, options["method"], options["time_limit"])


def fit(training: Training, options: Options, random: np.random.Generator) -> SinkhornModel:
    feature_map, clouds = clouds_of(training, options, random)
    solution = solve_clouds(clouds, options)
    rule = Rule(
        feature_map,
        solution.theta,
        np.ones(training.rows.shape[1]),
        by_class(training.rows, training.labels),
        (options["epsilon"],) * 2,
        (options["radius"],) * 2,
    )
    return SinkhornModel(
        rule.decision, solution.status, solution.value, solution.lower_bound, rule=rule
    )
