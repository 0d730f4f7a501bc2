"""The trials that a claim about a data set is judged on, under each of its readings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..summaries.findings import ERROR_COLUMNS
from ..summaries.intervals import overlap_of
from .comparisons import JUDGED_METHODS
from .settings import LUNG_CANCER, MNIST_01, MNIST_12, Setting
from .verdicts import ClaimResult, Estimate

# Each of these is another reading of the other's classes.
OTHER_CLASSES = {MNIST_01.name: MNIST_12, MNIST_12.name: MNIST_01}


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

    def has(self, *methods: str) -> bool:
        return set(methods) <= set(self.errors["method"])

    def by_trial(self, method: str) -> pd.Series:
        """Return each trial's error, as the mean over the training sizes."""
        rows = self.errors[self.errors["method"] == method]
        return rows.groupby("trial")[ERROR_COLUMNS[self.error]].mean()

    def estimate(self, values: pd.Series) -> Estimate:
        # The paper's Lung Cancer figure is about these 22 rows, of which each trial is an
        # independent split. It says nothing of further patients, and neither does this interval.
        is_whole = self.setting is LUNG_CANCER
        overlap = 0.0 if is_whole else overlap_of(self.errors, self.test_rows)
        # Rounding keeps two equal error rates from differing in their last digit.
        return Estimate.of_mean(values.dropna().round(9), overlap)

    def finding(self, *methods: str, **fields: Any) -> ClaimResult:
        """Return the result of a claim about these methods."""
        statuses = self.errors.loc[self.errors["method"].isin(methods), "status"]
        is_cut = any(str(status).endswith("_limit") for status in statuses)
        return ClaimResult(
            comparison=self.comparison,
            test_rows=self.test_rows,
            reading=self.reading,
            sizes=sorted(self.errors["train_size"].unique()),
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

    def results(self, setting: Setting, comparison: str) -> Iterator[Results]:
        """Yield the results under the main reading, and then under each other one."""
        if setting.name not in self.datasets:
            return
        dataset = self.datasets[setting.name]
        main = self._main(setting, comparison)
        yield main
        for name, reading in dataset["readings"].items():
            changed = self.readings[self.readings["reading"] == name]
            changed = self._judged(changed, setting, comparison)
            unchanged = main.errors[~main.errors["method"].isin(changed["method"])]
            parts = [changed] if reading["has_other_rows"] else [unchanged, changed]
            if not changed.empty or reading["error"] != main.error:
                errors = pd.concat(part for part in parts if not part.empty or part is parts[0])
                yield replace(main, errors=errors, error=reading["error"], reading=reading["title"])
        other = OTHER_CLASSES.get(setting.name)
        if other and other.name in self.datasets:
            yield replace(self._main(other, comparison), setting=setting, reading=other.title)

    def _main(self, setting: Setting, comparison: str) -> Results:
        dataset = self.datasets[setting.name]
        errors = self._judged(self.errors, setting, comparison)
        return Results(setting, comparison, errors, dataset["test_rows"], dataset["error"])

    def _judged(self, errors: pd.DataFrame, setting: Setting, comparison: str) -> pd.DataFrame:
        dataset = self.datasets[setting.name]
        names = {x: y for x, y in JUDGED_METHODS[comparison].items() if x in dataset["methods"]}
        rows = errors[(errors["dataset"] == dataset["name"]) & errors["method"].isin(names)]
        rows = rows[rows["train_size"].isin(setting.judged_sizes(rows["train_size"]))]
        return rows.assign(method=rows["method"].map(names))
