"""The claims about error rates: Figures 1 and 2, Table 1, and Remark 2."""

from collections.abc import Iterator

from .comparisons import AS_PRINTED, BASELINES, JUDGED_METHODS
from .results import Results, Study
from .settings import HARDER_HDGM, HDGM, MNIST_12, MOONS, PRINTED_ERRORS, SEPSIS, SETTINGS
from .verdicts import ClaimResult, Estimate, Requirement

# An error rate may exceed the paper's figure, or a baseline's, by this much.
TOLERANCE = 0.01
# A baseline's error may be this far from the printed one, on either side. Ours are reconstructions.
BASELINE_TOLERANCE = 0.05
BELOW_ZERO = Requirement(most=0, is_strict=True)


def findings(study: Study) -> Iterator[ClaimResult]:
    """Yield the claims for which the study has the data set and the methods."""
    for comparison in JUDGED_METHODS:
        for setting in SETTINGS:
            for results in study.results(setting, comparison):
                yield from _of_its_figure_or_table(results)
                yield from _cvar_against_hinge(results)


def _of_its_figure_or_table(results: Results) -> Iterator[ClaimResult]:
    setting = results.setting
    if setting is MOONS:
        yield from _reaches(results, "exact", "figure1-error", "Figure 1")
    elif setting is HDGM:
        for solver in ("exact", "cvar"):
            ids = f"figure2-best-{solver}", f"figure2-better-{solver}"
            yield from _against_baselines(results, solver, ids, "Figure 2")
    elif setting is HARDER_HDGM:
        ids = "figure2-harder", "figure2-harder-better"
        yield from _against_baselines(results, "cvar", ids, "Figure 2, extended")
    else:
        claim = f"table1-{setting.name}"
        yield from _reaches(results, "cvar", claim, "Table 1")
        ids = f"{claim}-best", f"{claim}-better"
        yield from _against_baselines(results, "cvar", ids, "Table 1")
        if results.comparison == AS_PRINTED and setting is not MNIST_12:
            yield from _baselines_errors(results, claim)


def _is_testable(results: Results) -> bool:
    """The paper's sepsis data are private, and ours only stand in for them."""
    return results.setting is not SEPSIS


def _against_the_printed_error(
    results: Results, method: str, claim: str, where: str, statement: str, allowed: Requirement
) -> ClaimResult:
    figure = PRINTED_ERRORS[results.setting.name][method]
    errors = results.by_trial(method)
    return results.finding(
        method,
        claim=claim,
        where=where,
        statement=statement,
        paper=figure,
        measure=f"{results.error} error",
        estimate=results.estimate(errors),
        requirement=Requirement(round(figure + allowed.least, 6), round(figure + allowed.most, 6)),
        share_reaching=float((errors.round(6) <= figure).mean()),
        testable=_is_testable(results),
    )


def _reaches(results: Results, method: str, claim: str, where: str) -> Iterator[ClaimResult]:
    if results.has(method):
        statement = f"{method} reaches the printed error on {results.setting.title}"
        allowed = Requirement(most=TOLERANCE)
        yield _against_the_printed_error(results, method, claim, where, statement, allowed)


def _baselines_errors(results: Results, claim: str) -> Iterator[ClaimResult]:
    allowed = Requirement(-BASELINE_TOLERANCE, BASELINE_TOLERANCE)
    for method in filter(results.has, BASELINES):
        statement = f"{method.upper()} errs as printed on {results.setting.title}"
        own_claim = f"{claim}-{method}"
        yield _against_the_printed_error(results, method, own_claim, "Table 1", statement, allowed)


def _against_baselines(
    results: Results, method: str, ids: tuple[str, str], where: str
) -> Iterator[ClaimResult]:
    """Yield whether a method is as good as every baseline, and whether it is better, as printed."""
    if not results.has(method, *BASELINES):
        return
    ours = results.by_trial(method)
    gap = Estimate.of_largest([results.estimate(ours - results.by_trial(x)) for x in BASELINES])
    requirements = {"as good as": Requirement(most=TOLERANCE), "better than": BELOW_ZERO}
    for claim, (words, requirement) in zip(ids, requirements.items(), strict=True):
        yield results.finding(
            method,
            claim=claim,
            where=where,
            statement=f"{method} is {words} NN, WDRO and MMD on {results.setting.title}",
            measure=f"{results.error} error minus the best baseline's",
            estimate=gap,
            requirement=requirement,
            testable=_is_testable(results),
        )


def _cvar_against_hinge(results: Results) -> Iterator[ClaimResult]:
    if results.has("cvar", "hinge"):
        setting = results.setting
        yield results.finding(
            "cvar",
            "hinge",
            claim="remark2-error" if setting is MOONS else f"remark2-error-{setting.name}",
            where="Remark 2",
            statement=f"cvar errs less than hinge on {setting.title}",
            measure=f"{results.error} error minus hinge's",
            estimate=results.estimate(results.by_trial("cvar") - results.by_trial("hinge")),
            requirement=BELOW_ZERO,
        )
