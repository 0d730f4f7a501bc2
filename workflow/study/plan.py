"""What a checked config asks for, and the few settings that each job depends on."""

import json
from itertools import product
from typing import Any

from sinkhorn_detector.features import IMAGE_FEATURE_MAPS, MAP_MODULES, map_name
from sinkhorn_detector.solvers import SOLVERS

from .code_hash import code_hash
from .config import Config
from .data import SOURCES
from .methods import METHODS
from .theory import EXPERIMENTS

# Keys of a data set that the sample does not depend on.
NOT_FOR_SAMPLING = {"title", "features", "margin", "skip_methods"}


class Plan:
    """Each ``*_settings`` method gives one job's settings and code fingerprint as one string,
    which Snakemake compares to decide what to run again."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.datasets: list[str] = config["datasets"]
        self.grids = {method: self._grid(method) for method in config["methods"]}

    def methods(self, dataset: str) -> list[str]:
        skipped = self.config["data"][dataset]["skip_methods"]
        return [method for method in self.config["methods"] if method not in skipped]

    def jobs(self, dataset: str) -> dict[str, list[str]]:
        """The methods of each job that evaluates them, by its name."""
        jobs: dict[str, list[str]] = {}
        for method in sorted(self.methods(dataset)):
            jobs.setdefault(self._job_of(method), []).append(method)
        return jobs

    def _job_of(self, method: str) -> str:
        return (method in METHODS and METHODS[method].family) or method

    def _axes(self, method: str) -> dict[str, list[float]]:
        if method in SOLVERS:
            return {name: self.config["sdro"][name] for name in ("epsilon", "radius")}
        return self.config["baselines"][method]["grid"] if METHODS[method].tuned else {}

    def _grid(self, method: str) -> dict[str, dict[str, float]]:
        """The points by their names; empty for a method that tunes itself."""
        axes = self._axes(method)
        points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
        return {"_".join(f"{k}-{v!r}" for k, v in p.items()): p for p in points if p}

    def trial_count(self, dataset: str) -> int:
        data = self.config["data"][dataset]
        return data["trials"] * (max(len(data["train_sizes"]), 1) + bool(self._flip()))

    def _flip(self) -> float:
        return self.config["drift"]["flip"] if self.config["drift"]["enabled"] else 0.0

    def worst_case_solvers(self) -> dict[str, str]:
        """The data sets that get a worst-case figure, and the solver that each is drawn from."""
        chosen = {}
        for dataset in self.datasets:
            solvers = [method for method in self.methods(dataset) if method in SOLVERS]
            if solvers and self.config["data"][dataset]["source"] in ("moons", "table"):
                chosen[dataset] = "exact" if "exact" in solvers else solvers[0]
        return chosen

    def settings(self, modules: list[str], **settings: Any) -> str:
        return json.dumps({"code": code_hash(*modules), **settings}, sort_keys=True)

    def seeded(self, dataset: str, modules: list[str], **settings: Any) -> str:
        return self.settings(modules, seed=self.config["seed"], dataset=dataset, **settings)

    def _feature_options(self, dataset: str) -> tuple[str, dict[str, Any]]:
        data, sdro = self.config["data"][dataset], self.config["sdro"]
        module = MAP_MODULES[map_name(data["features"], "image_shape" in data)]
        options = {"features": data["features"], "draws": sdro["draws"], "size": sdro["n_features"]}
        return f"features.{module}", options

    def _method_options(self, dataset: str, method: str) -> tuple[list[str], dict[str, Any]]:
        data = self.config["data"][dataset]
        if method in SOLVERS:
            options = {"margin": data["margin"], "time_limit": self.config["sdro"]["time_limit"]}
            return ["study.methods.sdro", f"solvers.{SOLVERS[method].module}"], options
        entry = METHODS[method]
        modules = [f"study.methods.{entry.module}", *entry.loads]
        if entry.sees_images and "image_shape" in data:
            modules += [f"features.{MAP_MODULES[name]}" for name in IMAGE_FEATURE_MAPS.values()]
        own = self.config["baselines"].get(method, {})
        return modules, {name: value for name, value in own.items() if name != "grid"}

    def prepare_settings(self, dataset: str) -> str:
        data = self.config["data"][dataset]
        modules = ["study.protocol.prepare", f"study.data.{SOURCES[data['source']].module}"]
        spec = {name: value for name, value in data.items() if name not in NOT_FOR_SAMPLING}
        return self.seeded(dataset, modules, spec=spec, flip=self._flip())

    def features_settings(self, dataset: str, epsilon: str) -> str:
        module, options = self._feature_options(dataset)
        modules = ["study.protocol.featurise", module]
        return self.seeded(dataset, modules, options={**options, "epsilon": float(epsilon)})

    def fit_settings(self, dataset: str, method: str, point: str) -> str:
        modules, options = self._method_options(dataset, method)
        return self.seeded(
            dataset,
            ["study.protocol.validation", *modules],
            method=method,
            options=options,
            point=self.grids[method][point],
        )

    def select_settings(self, method: str) -> str:
        return self.settings(["study.protocol.selection"], axes=self._axes(method))

    def _refit_settings(self, dataset: str, methods: list[str], job: str, **settings: Any) -> str:
        modules, options = [job], {}
        for method in methods:
            own, options[method] = self._method_options(dataset, method)
            modules += own
            if method in SOLVERS:
                module, more = self._feature_options(dataset)
                modules, options[method] = [*modules, module], options[method] | more
        return self.seeded(dataset, modules, options=options, **settings)

    def evaluate_settings(self, dataset: str, job: str) -> str:
        methods, drift = self.jobs(dataset)[job], self.config["drift"]
        return self._refit_settings(dataset, methods, "study.protocol.evaluation", drift=drift)

    def worst_case_settings(self, dataset: str) -> str:
        method, job = self.worst_case_solvers()[dataset], "study.protocol.worst_case_density"
        return self._refit_settings(dataset, [method], job, method=method)

    def summary_settings(self, module: str = "study.protocol.summary") -> str:
        titles = [[name, self.config["data"][name].get("title", name)] for name in self.datasets]
        return self.settings([module], titles=titles, methods=self.config["methods"])

    def audit_settings(self, kind: str) -> str:
        job = "study.audit.trials"
        return self.seeded(kind, [job, *METHODS["auto"].loads], job=job, **self.config["audit"])

    def theory_settings(self, experiment: str) -> str:
        modules = ["study.theory", f"study.theory.{EXPERIMENTS[experiment]}"]
        if EXPERIMENTS[experiment] == "optima":
            modules += ["features.gaussian", "solvers.exact.search", "solvers.convex.hinge"]
        return self.settings(
            modules,
            experiment=experiment,
            seed=self.config["seed"],
            repeats=self.config["theory"]["repeats"],
        )

    def benchmark_settings(self, suite: str) -> str:
        features = ("ntk", "conv_ntk", "gaussian_unit", "table")
        solvers = ("exact", "exact-oa") if suite == "exact_speed" else ("cvar", "cvar-conic")
        return self.settings(
            [
                f"study.benchmarks.{suite}",
                *(f"features.{module}" for module in features),
                *(f"solvers.{SOLVERS[name].module}" for name in solvers),
            ],
            suite=suite,
            seed=self.config["seed"],
            **self.config["benchmarks"],
        )
