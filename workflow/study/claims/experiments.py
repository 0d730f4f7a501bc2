"""The claims about the paper's data sets: Figures 1 and 2, and Table 1."""

from collections.abc import Iterator

from sinkhorn_detector.solvers.base import TOLERANCE as SOLVED_TO

from .comparisons import AS_PRINTED, BASELINES
from .results import Results, Study
from .settings import HDGM, MOONS, PRINTED_ERRORS, TABLE_1
from .verdicts import ClaimResult, Estimate, Requirement

# An error rate may exceed the paper's figure, or a baseline's that it is to equal, by this much.
TOLERANCE = 0.01
AS_GOOD = Requirement(most=TOLERANCE)
BETTER = Requirement(most=0, is_strict=True)


def findings(study: Study) -> Iterator[ClaimResult]:
    """Yield the claims for which the study has the data set and the methods."""
    for results in study.results(MOONS):
        yield from _global_optimum(results)
        yield from _reaches(results, "exact", "figure1-error", "Figure 1")
    for results in study.results(HDGM):
        yield from _best_on_hdgm(results)
    for setting in TABLE_1:
        for results in study.results(setting):
            yield from _reaches(results, "cvar", f"table1-{setting.name}", "Table 1")
            yield from _leads_in_table_1(results)


def _global_optimum(results: Results) -> Iterator[ClaimResult]:
    """Our solver's limit is in steps, so its gap is the same on any machine."""
    if results.has("exact") and results.comparison == AS_PRINTED and not results.reading:
        fits = results.of("exact")
        yield results.finding(
            "exact",
            claim="global-optimum",
            where="Theorem 1",
            statement="the exact problem can be solved to a global optimum on moons",
            measure="gap between the bounds of our solver",
            estimate=Estimate.of_mean((fits["value"] - fits["lower_bound"]).round(9)),
            requirement=Requirement(most=SOLVED_TO["exact"]),
        )


def _reaches(results: Results, method: str, claim: str, where: str) -> Iterator[ClaimResult]:
    if results.has(method):
        figure = PRINTED_ERRORS[results.setting.name][method]
        errors = results.by_trial(method)
        yield results.finding(
            method,
            claim=claim,
            where=where,
            statement=f"SDRO reaches the printed error on {results.setting.title}",
            paper=figure,
            measure=f"{results.error} error",
            estimate=results.estimate(errors),
            requirement=Requirement(most=round(figure + TOLERANCE, 6)),
            share_reaching=float((errors.round(6) <= figure).mean()),
        )


def _lead(results: Results, *solvers: str) -> Estimate:
    """Return by how much the worse solver errs more than the best baseline."""
    gaps = [results.by_trial(x) - results.by_trial(y) for x in solvers for y in BASELINES]
    return Estimate.of_largest(list(map(results.estimate, gaps)))


def _best_on_hdgm(results: Results) -> Iterator[ClaimResult]:
    solvers = list(filter(results.has, ("cvar", "exact")))
    if solvers and results.has(*BASELINES):
        yield results.finding(
            *solvers,
            claim="figure2-best",
            where="Figure 2",
            statement="no baseline errs less than SDRO on HDGM",
            measure=f"{results.error} error minus the best baseline's",
            estimate=_lead(results, *solvers),
            requirement=AS_GOOD,
        )


def _leads_in_table_1(results: Results) -> Iterator[ClaimResult]:
    if results.has("cvar", *BASELINES):
        setting = results.setting
        printed = PRINTED_ERRORS[setting.name]
        lead = round(printed["cvar"] - min(printed[name] for name in BASELINES), 6)
        # On Lung Cancer the paper prints a tie.
        words = "SDRO errs less than every baseline" if lead else "no baseline errs less than SDRO"
        yield results.finding(
            "cvar",
            claim=f"table1-{setting.name}-{'better' if lead else 'best'}",
            where="Table 1",
            statement=f"{words} on {setting.title}",
            paper=lead,
            measure=f"{results.error} error minus the best baseline's",
            estimate=_lead(results, "cvar"),
            requirement=BETTER if lead else AS_GOOD,
        )
