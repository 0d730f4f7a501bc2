"""HiGHS, silent and on one thread."""

from collections.abc import Iterator
from contextlib import contextmanager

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


@contextmanager
def own_scheduler() -> Iterator[None]:
    """Give HiGHS a pool of threads of its own, until the block ends.

    HiGHS sizes one pool of threads for all models on first use, and refuses any that asks for
    another size. So ours starts without the caller's pool, and leaves none behind.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def optimise(model: highspy.Highs, clock: Clock, *, integer: bool = False) -> object:
    # The limit of a linear program counts the time of all its earlier runs too.
    model.setOptionValue("time_limit", clock.remaining + (0 if integer else model.getRunTime()))
    model.run()
    if not integer:
        clock.spend(max(model.getInfo().simplex_iteration_count, 1))
    return model.getModelStatus()


def drop_slack_rows(model: highspy.Highs, first: int, last: int) -> None:
    """Delete the rows in this range that the last solution did not lean on."""
    statuses = model.getBasis().row_status[first:last]
    slack = [first + i for i, x in enumerate(statuses) if x == highspy.HighsBasisStatus.kBasic]
    model.deleteRows(len(slack), np.array(slack, dtype=np.int32))
