"""HiGHS, silent and on one thread."""

import highspy
import numpy as np

from ..base import Clock

INFINITY = highspy.kHighsInf
OPTIMAL = highspy.HighsModelStatus.kOptimal
INFEASIBLE = highspy.HighsModelStatus.kInfeasible


def new_model() -> highspy.Highs:
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    return model


def add_row(model: highspy.Highs, low: float, high: float, columns: object, values: object) -> None:
    index = np.asarray(columns, dtype=np.int32)
    model.addRow(low, high, len(index), index, np.full(len(index), values, dtype=float))


def optimise(model: highspy.Highs, clock: Clock, *, integer: bool = False) -> object:
    # The limit of a linear program counts the time of all its earlier runs too.
    model.setOptionValue("time_limit", clock.remaining + (0 if integer else model.getRunTime()))
    if model.run() == highspy.HighsStatus.kError:
        # HiGHS has one thread pool per process, which other code may have sized differently.
        highspy.Highs.resetGlobalScheduler(True)
        model.run()
    return model.getModelStatus()
