"""The relaxation that keeps one hypothesis."""

from ...core.problem import Problem


class OneHypothesis(Problem):
    """Hypothesis k against its mirror image, which has the same signed scores.

    Any solver takes it. A solver that knows this type need only work on the first half.
    """

    def __init__(self, problem: Problem, k: int) -> None:
        clouds = problem.features[k]
        features = (-clouds, clouds) if k else (clouds, -clouds)
        super().__init__(features, problem.epsilon[k], problem.radius[k], problem.margin)
