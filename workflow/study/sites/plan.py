"""The jobs of the protocol for real tables."""

from typing import Any

from ..methods import METHODS
from ..plan import Plan

SAMPLING = ("per_class", "trials", "large_trials", "large_from", "test_rows")
NOT_FOR_READING = {
    "title",
    "features",
    "margin",
    "skip_methods",
    "scaling",
    "trials",
    "train_sizes",
}


class SitesPlan(Plan):
    def sample_settings(self, dataset: str) -> str:
        spec = {k: v for k, v in self.config["data"][dataset].items() if k not in NOT_FOR_READING}
        sampling = {name: self.config["sites"][name] for name in SAMPLING}
        return self.seeded(dataset, ["study.sites.sampling"], spec=spec, **sampling)

    def evaluate_settings(self, dataset: str, family: str) -> str:
        methods, modules = self.jobs(dataset)[family], []
        for entry in map(METHODS.__getitem__, methods):
            modules += [f"study.methods.{entry.module}", *entry.loads]
        return self._job(dataset, "evaluation", modules, methods=methods, **self._drift)

    def measure_settings(self, dataset: str, measurement: str) -> str:
        modules, own = [*METHODS["auto"].loads], self.config["sites"]["guarantees"]
        if measurement == "adaptation":
            modules += ["study.methods.trees", "study.methods.logistic"]
            own = self.config["sites"]["adaptation"] | self._drift
        elif measurement == "refining":
            modules += ["features.linear"]
        return self._job(dataset, measurement, modules, **own)

    @property
    def _drift(self) -> dict[str, float]:
        return {name: self.config["sites"][name] for name in ("noise", "class_shift")}

    def _job(self, dataset: str, name: str, modules: list[str], **settings: Any) -> str:
        job = f"study.sites.{name}"
        return self.seeded(dataset, [job, *modules], job=job, **settings)
