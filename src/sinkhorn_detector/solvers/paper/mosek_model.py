"""Theorem 1's mixed-integer exponential cone program, handed to MOSEK through cvxpy.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k W_k(1{u < margin})  over  |theta| <= 1.
"""

import cvxpy as cp
import numpy as np

from ...arrays import Array
from ...core.problem import SIGNS, Problem, dimension, flat, kl_budgets
from ..base import TOLERANCE, Clock, Outcome
from ..hull import refit_on_right_draws
from .cones import worst_case_cones

FREE_METHODS = 'The methods "exact" and "exact-oa" solve the same problem without it.'
# MOSEK's response codes from 1000 to 1028 all concern the licence.
LICENCE_CODES = range(1000, 1029)
# MOSEK solves each relaxation to 1e-8, and by default accepts 1,000 times that if it stalls. We
# allow less, and take this much off its bound. Its tolerances on feasibility and integrality only
# widen the problem, and so cannot raise the bound.
NEAR_TOLERANCE = 10.0
BOUND_ERROR = 5e-7
# A draw exactly on the margin leaves a feasible set without interior, which may be called empty.
MARGIN_SHARE = 1 - 1e-6


def build(
    problem: Problem, errors: list[Array] | None = None
) -> tuple[cp.Problem, cp.Variable, list[cp.Expression]]:
    """Return the program, theta and the error indicators; ``errors`` fixes the indicators."""
    theta = cp.Variable(dimension(problem))
    level = cp.Variable(nonneg=True)
    constraints = [cp.norm(theta) <= 1]
    indicators = []
    for k, budget in enumerate(kl_budgets(problem)):
        clouds = problem.features[k]
        points = SIGNS[k] * flat(clouds)
        if errors is None:
            wrong = cp.Variable(len(points), boolean=True)
        else:
            wrong = cp.Constant(errors[k].ravel().astype(float))
        big_m = problem.margin + np.linalg.norm(points, axis=1)
        mean, cones = worst_case_cones(wrong, clouds.shape[:2], budget)
        constraints += [points @ theta >= problem.margin - cp.multiply(big_m, wrong)]
        constraints += [*cones, mean <= level]
        indicators.append(wrong)
    return cp.Problem(cp.Minimize(level), constraints), theta, indicators


def run(problem: Problem, clock: Clock) -> Outcome:
    try:
        import mosek
    except ImportError:
        raise RuntimeError(
            f"exact-mosek needs the mosek package and a MOSEK licence. {FREE_METHODS}"
        ) from None
    from threadpoolctl import threadpool_info

    program, theta, indicators = build(
        Problem(problem.features, problem.epsilon, problem.radius, MARGIN_SHARE * problem.margin)
    )
    settings = {
        "MSK_IPAR_NUM_THREADS": min((pool["num_threads"] for pool in threadpool_info()), default=1),
        "MSK_DPAR_MIO_TOL_REL_GAP": TOLERANCE["exact"] / 10,
        "MSK_DPAR_INTPNT_CO_TOL_NEAR_REL": NEAR_TOLERANCE,
        "MSK_DPAR_OPTIMIZER_MAX_TIME": clock.remaining if clock.remaining < np.inf else -1.0,
    }
    options = {"mosek_params": settings}
    data, chain, inverse = program.get_problem_data(cp.MOSEK)
    try:
        answer = chain.solve_via_data(program, data, solver_opts=options)
    except mosek.Error as error:
        if int(error.errno) in LICENCE_CODES:
            raise RuntimeError(
                f"exact-mosek found no valid MOSEK licence. {FREE_METHODS}"
            ) from error
        raise
    # Read before cvxpy unpacks the answer, which closes the task.
    task = answer["task"]
    bounded = task.getintinf(mosek.iinfitem.mio_obj_bound_defined)
    bound = task.getdouinf(mosek.dinfitem.mio_obj_bound) - BOUND_ERROR if bounded else 0.0
    try:
        program.unpack_results(answer, chain, inverse)
    except cp.SolverError:
        if not clock.expired:
            raise
    if theta.value is None:
        return Outcome(np.zeros(dimension(problem)), bound)
    right = np.concatenate([wrong.value for wrong in indicators]) < 0.5
    return Outcome(refit_on_right_draws(problem, right, theta.value, clock), bound)
