"""The claims of the paper's experiments: Figures 1 and 2, Table 1, and what its solvers achieve."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from ..summaries.intervals import overlap_of
from ..summaries.times import comparable_seconds
from .comparisons import AS_PRINTED, TUNED_ALIKE
from .verdicts import ClaimResult, Estimate, Requirement

# An error rate may exceed the paper's figure, or a rival's, by this much.
TOLERANCE = 0.01
# The share of fits that must be proven optimal, for a global optimum to count as attainable.
PROVEN_SHARE = 0.9
BASELINES = ("nn", "wdro", "mmd")
METHOD_ENDINGS = {AS_PRINTED: "", TUNED_ALIKE: "-tuned"}


class Setting(NamedTuple):
    """A data set as the paper has it. A claim is judged only on a data set that matches."""

    title: str
    # What the data set's config must say, and the training sizes that count.
    spec: dict[str, Any]
    sizes: range | tuple[int, ...]


MOONS = Setting("moons", {"source": "moons", "noise": 0.25}, (40,))
HDGM = Setting("HDGM", {"source": "hdgm", "mean_scale": 1.0, "noise": None}, range(2, 21))
HARDER_HDGM = Setting("a harder HDGM", HDGM.spec | {"mean_scale": 0.4}, (50,))
# The columns of Table 1, with the paper's figure. Its MNIST is named 1 and 2, but has the test
# images of 0 and 1, so both are judged.
TABLE_1 = {
    "mnist01": (Setting("MNIST 0 v 1", {"source": "mnist", "classes": ["0", "1"]}, (50,)), 0.0912),
    "mnist12": (Setting("MNIST 1 v 2", {"source": "mnist", "classes": ["1", "2"]}, (50,)), 0.0912),
    "cifar10": (Setting("CIFAR-10", {"source": "cifar10", "classes": ["0", "1"]}, (50,)), 0.133),
    "lung_cancer": (Setting("Lung Cancer", {"source": "lung_cancer", "classes": None}, (12,)), 0.3),
    "sepsis": (Setting("sepsis", {"source": "sepsis"}, (20000,)), 0.223),
}


@dataclass
class Results:
    """The trials of one data set under one comparison, with methods by their untuned names."""

    comparison: str
    errors: pd.DataFrame
    test_rows: str

    def has(self, *methods: str) -> bool:
        return set(methods) <= set(self.errors["method"])

    def by_trial(self, method: str) -> pd.Series:
        """Return each trial's maximum error, as the mean over the training sizes."""
        rows = self.errors[self.errors["method"] == method]
        return rows.groupby("trial")["max_error"].mean()

    def seconds(self, method: str) -> pd.Series:
        """Return the time of each fit, by its trial and training size."""
        rows = self.errors[self.errors["method"] == method]
        return comparable_seconds(rows.set_index(["trial", "train_size"])).dropna()

    def estimate(self, values: pd.Series) -> Estimate:
        return Estimate.of_mean(values.dropna(), overlap_of(self.errors, self.test_rows))

    def finding(self, **fields: Any) -> ClaimResult:
        return ClaimResult(comparison=self.comparison, test_rows=self.test_rows, **fields)


def findings(errors: pd.DataFrame, settings: dict[str, Any]) -> Iterator[ClaimResult]:
    """Yield the claims for which the study has the data set and the methods."""
    for comparison in METHOD_ENDINGS:
        moons, hdgm, harder = (
            _results(errors, settings, setting, comparison)
            for setting in (MOONS, HDGM, HARDER_HDGM)
        )
        yield from _figure_1(moons)
        for solver in ("exact", "cvar"):
            yield from _best(hdgm, solver, f"figure2-best-{solver}", "Figure 2", HDGM.title)
        yield from _best(harder, "cvar", "figure2-harder", "Figure 2, extended", HARDER_HDGM.title)
        yield from _exact_is_slower(hdgm)
        for name, (setting, figure) in TABLE_1.items():
            results = _results(errors, settings, setting, comparison)
            # The paper's sepsis data are private, and ours only stand in for them.
            testable = name != "sepsis"
            claim = f"table1-{name}"
            yield from _error(results, "cvar", claim, "Table 1", setting.title, figure, testable)
            yield from _best(results, "cvar", f"{claim}-best", "Table 1", setting.title, testable)
        yield from _global_optimum(moons)
        yield from _cvar_against_hinge(moons)


def _results(
    errors: pd.DataFrame, settings: dict[str, Any], setting: Setting, comparison: str
) -> Results:
    matching = [
        name
        for name, spec in settings["specs"].items()
        if all(spec.get(key) == value for key, value in setting.spec.items())
    ]
    ending = METHOD_ENDINGS[comparison]
    names = {name + ending: name for name in ("exact", "cvar", "hinge", *BASELINES)}
    rows = errors[errors["dataset"].isin(matching[:1]) & errors["train_size"].isin(setting.sizes)]
    rows = rows[rows["method"].isin(names)]
    test_rows = settings["test_rows"][matching[0]] if matching else ""
    return Results(comparison, rows.assign(method=rows["method"].map(names)), test_rows)


def _error(
    results: Results,
    method: str,
    claim: str,
    where: str,
    title: str,
    figure: float,
    testable: bool = True,
) -> Iterator[ClaimResult]:
    if results.has(method):
        yield results.finding(
            claim=claim,
            where=where,
            statement=f"{method} reaches the printed error on {title}",
            paper=figure,
            measure="maximum error",
            estimate=results.estimate(results.by_trial(method)),
            requirement=Requirement(most=round(figure + TOLERANCE, 6)),
            testable=testable,
        )


def _best(
    results: Results, method: str, claim: str, where: str, title: str, testable: bool = True
) -> Iterator[ClaimResult]:
    """Yield the result of a claim that a method is the best.

    The claim is about every baseline, so each end of the interval is that of the worst one.
    """
    if not results.has(method, *BASELINES):
        return
    ours = results.by_trial(method)
    gaps = [results.estimate(ours - results.by_trial(baseline)) for baseline in BASELINES]
    value, low, high, _ = np.max(gaps, axis=0)
    yield results.finding(
        claim=claim,
        where=where,
        statement=f"{method} is as good as NN, WDRO and MMD on {title}",
        measure="error minus the best baseline's",
        estimate=Estimate(value, low, high, len(ours)),
        requirement=Requirement(most=TOLERANCE),
        testable=testable,
    )


def _figure_1(moons: Results) -> Iterator[ClaimResult]:
    yield from _error(moons, "exact", "figure1-error", "Figure 1", MOONS.title, 0.165)
    if moons.has("exact"):
        yield moons.finding(
            claim="figure1-time",
            where="Figure 1",
            statement="exact takes no longer than printed on moons",
            paper=264.1,
            measure="median seconds",
            estimate=Estimate.of_median(moons.seconds("exact")),
            requirement=Requirement(most=264.1),
            # The time of a solve that was cut is not that of solving the problem.
            settled=moons.errors.query("method == 'exact'")["status"].eq("optimal").all(),
        )


def _exact_is_slower(hdgm: Results) -> Iterator[ClaimResult]:
    if hdgm.has("exact", "cvar"):
        ratios = (hdgm.seconds("exact") / hdgm.seconds("cvar")).dropna()
        yield hdgm.finding(
            claim="figure2-time",
            where="Figure 2",
            statement="exact is slower than cvar on HDGM",
            measure="median ratio of seconds",
            estimate=Estimate.of_median(ratios),
            # Two fits on one machine differ by less than this by chance.
            requirement=Requirement(least=1.5),
        )


def _global_optimum(moons: Results) -> Iterator[ClaimResult]:
    if moons.has("exact"):
        proven = moons.errors.query("method == 'exact'")["status"].eq("optimal")
        low, high = binomtest(int(proven.sum()), len(proven)).proportion_ci()
        yield moons.finding(
            claim="global-optimum",
            where="Section I",
            statement="exact proves a global optimum at a moderate size (moons)",
            measure="share of fits proven",
            estimate=Estimate(float(proven.mean()), low, high, len(proven)),
            requirement=Requirement(least=PROVEN_SHARE),
        )


def _cvar_against_hinge(moons: Results) -> Iterator[ClaimResult]:
    if moons.has("cvar", "hinge"):
        yield moons.finding(
            claim="remark2-error",
            where="Remark 2",
            statement="cvar errs less than hinge on new rows (moons)",
            measure="error minus hinge's",
            estimate=moons.estimate(moons.by_trial("cvar") - moons.by_trial("hinge")),
            requirement=Requirement(most=0),
        )
