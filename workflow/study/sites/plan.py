"""The jobs of the protocol for real tables."""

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

    def evaluate_table_settings(self, dataset: str, method: str) -> str:
        entry, sites = METHODS[method], self.config["sites"]
        modules = ["study.sites.evaluation", f"study.methods.{entry.module}", *entry.loads]
        drift = {name: sites[name] for name in ("noise", "class_shift")}
        return self.seeded(dataset, modules, method=method, **drift)

    def guarantee_settings(self, dataset: str, measurement: str) -> str:
        modules = [f"study.sites.{measurement}", "features.linear", *METHODS["auto"].loads]
        return self.seeded(
            dataset, modules, measurement=measurement, **self.config["sites"]["guarantees"]
        )
