"""Which results of two runs can be compared: those that have the same settings behind them."""

from ..config.entries import Entry
from ..provenance.content import key_of
from .plan import DatasetPlan, StudyPlan, without_places


def signature(dataset: DatasetPlan, entry: Entry) -> str:
    """Return a hash of all the settings behind a method's errors on a data set.

    The number of trials and the code are no part of it.
    """
    config = dataset.config
    keys = dataset.protocol.sampling_keys + dataset.protocol.testing_keys
    common = [config["seed"], config["protocol"], without_places(dataset.spec)]
    common.append(dataset.protocol_settings(keys))
    if dataset.is_embedded:
        common += [config["images"]["pool"], config["images"]["backbone"]]
    return key_of([common, entry.settings | {"estimator": entry.options}])


def signatures(plan: StudyPlan) -> dict[str, dict[str, str]]:
    return {
        name: {method: signature(dataset, entry) for method, entry in dataset.entries.items()}
        for name, dataset in plan.with_readings.items()
    }
