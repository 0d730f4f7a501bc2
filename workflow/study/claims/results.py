"""The trials that a claim about a data set is judged on, under each of its readings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..summaries.findings import ERROR_COLUMNS
from ..summaries.intervals import overlap_of
from .comparisons import AS_PRINTED, JUDGED_METHODS, TUNED_ALIKE
from .settings import HARDER_HDGM, HDGM, MNIST_01, MNIST_12, SEPSIS, Setting
from .verdicts import ClaimResult, Estimate

# Data sets of their own that bear on another's claims, and whether each is only a variation.
RELATED = {MNIST_01.name: (MNIST_12, False), HDGM.name: (HARDER_HDGM, True)}


@dataclass
class Results:
    """The trials of one data set under one comparison, with methods by their untuned names."""

    setting: Setting
    comparison: str
    errors: pd.DataFrame
    test_rows: str
    # Whether the "maximum" error counts, or the "overall" one.
    error: str
    reading: str = ""
    is_variation: bool = False

    def has(self, *methods: str) -> bool:
        return set(methods) <= set(self.errors["method"])

    def of(self, *methods: str) -> pd.DataFrame:
        return self.errors[self.errors["method"].isin(methods)]

    def by_trial(self, method: str) -> pd.Series:
        """Return each trial's error, as the mean over the training sizes."""
        return self.of(method).groupby("trial")[ERROR_COLUMNS[self.error]].mean()

    def estimate(self, values: pd.Series) -> Estimate:
        # Rounding keeps two equal error rates from differing in their last digit.
        return Estimate.of_mean(values.dropna().round(9), overlap_of(self.errors, self.test_rows))

    def finding(self, *solvers: str, **fields: Any) -> ClaimResult:
        """Return the result of a claim about these solvers."""
        fits = self.of(*solvers).reindex(columns=["status", "value"])
        is_cut = any(str(status).endswith("_limit") for status in fits["status"])
        return ClaimResult(
            comparison=self.comparison,
            test_rows=self.test_rows,
            reading=self.reading,
            is_variation=self.is_variation,
            sizes=sorted(self.errors["train_size"].unique()),
            optima=fits["value"],
            # The paper's sepsis data are private, and ours only stand in for them.
            testable=self.setting is not SEPSIS,
            settled=not is_cut and bool(self.errors[ERROR_COLUMNS[self.error]].notna().all()),
            **fields,
        )


@dataclass
class Study:
    errors: pd.DataFrame
    # The errors of the fits that a reading changes.
    readings: pd.DataFrame
    # By the name of its setting, each data set that has one: its "name", "test_rows", "error" and
    # "readings", and the "methods" that have the features which the paper gives them.
    datasets: dict[str, dict[str, Any]]

    def results(self, setting: Setting) -> Iterator[Results]:
        """Yield the results under the main reading, the other readings and the variations."""
        if setting.name not in self.datasets:
            return
        main = self._main(setting, AS_PRINTED)
        yield main
        for name, reading in self.datasets[setting.name]["readings"].items():
            changed = self.readings[self.readings["reading"] == name]
            changed = self._of_the_paper(changed, setting, AS_PRINTED)
            unchanged = main.errors[~main.errors["method"].isin(changed["method"])]
            is_resized = reading["has_other_sizes"]
            changed = changed if is_resized else self._at_its_sizes(changed, setting)
            parts = [changed] if reading["has_other_rows"] else [unchanged, changed]
            if not changed.empty or reading["error"] != main.error:
                errors = pd.concat(part for part in parts if not part.empty or part is parts[0])
                facts = {"error": reading["error"], "reading": reading["title"]}
                yield replace(main, errors=errors, is_variation=is_resized, **facts)
        if setting.name in RELATED and RELATED[setting.name][0].name in self.datasets:
            other, is_variation = RELATED[setting.name]
            related = self._main(other, AS_PRINTED)
            yield replace(related, setting=setting, reading=other.title, is_variation=is_variation)
        yield replace(self._main(setting, TUNED_ALIKE), reading=TUNED_ALIKE, is_variation=True)

    def _main(self, setting: Setting, comparison: str) -> Results:
        dataset = self.datasets[setting.name]
        errors = self._at_its_sizes(self._of_the_paper(self.errors, setting, comparison), setting)
        return Results(setting, comparison, errors, dataset["test_rows"], dataset["error"])

    def _of_the_paper(
        self, errors: pd.DataFrame, setting: Setting, comparison: str
    ) -> pd.DataFrame:
        dataset = self.datasets[setting.name]
        names = {x: y for x, y in JUDGED_METHODS[comparison].items() if x in dataset["methods"]}
        rows = errors[(errors["dataset"] == dataset["name"]) & errors["method"].isin(names)]
        return rows.assign(method=rows["method"].map(names))

    def _at_its_sizes(self, rows: pd.DataFrame, setting: Setting) -> pd.DataFrame:
        return rows[rows["train_size"].isin(setting.judged_sizes(rows["train_size"]))]
