"""Which results of two runs can be compared: those that have the same settings behind them."""

import json

from ..config.loading import load_config
from ..config.schema import ConfigError
from ..provenance.content import key_of
from ..reference import REFERENCES, Signatures
from .plan import StudyPlan, without_places


def signatures(plan: StudyPlan) -> Signatures:
    """Return a hash of all the settings behind each data set's and method's errors.

    The number of trials and the code are no part of it.
    """
    found: Signatures = {}
    for name, dataset in plan.datasets.items():
        keys = plan.protocol.sampling_keys + plan.protocol.testing_keys
        common = [plan.config["seed"], plan.config["protocol"], without_places(dataset.spec)]
        common.append(dataset.protocol_settings(keys))
        if dataset.is_embedded:
            common += [plan.config["images"]["pool"], plan.config["images"]["backbone"]]
        found[name] = {
            method: key_of([common, entry.settings | {"estimator": entry.options}])
            for method, entry in dataset.entries.items()
        }
    return found


def reference_signatures(study: str) -> dict[str, Signatures]:
    """Return the signatures of the study's own reference or, if it has none, of every reference."""
    paths = {path.parent.name: path for path in sorted(REFERENCES.glob("*/manifest.json"))}
    names = [study] if study in paths else list(paths)
    return {name: _signatures_in(json.loads(paths[name].read_text())) for name in names}


def _signatures_in(manifest: dict) -> Signatures:
    """Releases up to 0.4.0 hashed settings in another form, so theirs follow from their config."""
    recorded = manifest["signatures"]
    if "comparisons" in manifest["config"]:
        return recorded
    try:
        current = signatures(StudyPlan(load_config(manifest["config"])))
    except ConfigError:
        return recorded
    # What follows the first twelve characters is of the content of local files.
    return {
        dataset: {method: current[dataset][method] + code[12:] for method, code in codes.items()}
        for dataset, codes in recorded.items()
    }
