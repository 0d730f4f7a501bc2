"""The jobs of the protocol for images."""

from typing import Any

from ..methods import IMAGE_METHODS, METHODS
from ..plan import Plan

FOR_EMBEDDING = ("source", "classes", "grey", "test_size", "images")


class ImagesPlan(Plan):
    def _axes(self, method: str) -> dict[str, list[float]]:
        return {}

    def _job_of(self, method: str) -> str:
        return method

    def embed_settings(self, dataset: str) -> str:
        spec = {k: v for k, v in self.config["data"][dataset].items() if k in FOR_EMBEDDING}
        own = {name: self.config["images"][name] for name in ("pool", "backbone")}
        return self.seeded(dataset, ["study.images.embedding"], spec=spec, **own)

    def evaluate_settings(self, dataset: str, method: str) -> str:
        job, loads = "study.images.evaluation", [*METHODS["auto"].loads, *IMAGE_METHODS[method]]
        own: dict[str, Any] = {
            name: self.config["images"][name] for name in ("per_class", "trials")
        }
        return self.seeded(dataset, [job, *loads], job=job, method=method, **own)
