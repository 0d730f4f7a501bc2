"""A result: the rows that one case has in one table, and all that they depend on.

A manifest lists its study's results in this form. Two runs' results can be compared, and one can
stand in for the other, where these descriptions agree.
"""

from pathlib import Path
from typing import Any

from ..provenance.code import code_of_source
from ..provenance.content import key_of
from ..theory import EXPERIMENTS
from ..user_code import code_of, file_of
from .cases import Case
from .plan import StudyPlan

Result = dict[str, Any]


def name_of(result: Result) -> tuple:
    """Return what tells a result from the others of its study."""
    return result["table"], *sorted(result["labels"].items())


def described(case: Case) -> list[Result]:
    """Return the result of a case's own errors, and then that of each further condition.

    These follow from the config alone. ``origin`` has what follows from files.
    """
    dataset, entry = case.dataset, case.entry
    config, protocol = dataset.config, dataset.protocol
    settings = [
        [config["seed"], config["protocol"], dataset.spec, dataset.data["scaling"], case.flip],
        dataset.protocol_settings(protocol.sampling_keys + protocol.testing_keys),
        entry.settings | {"estimator": entry.options},
    ]
    if dataset.is_embedded:
        settings.append([config["images"]["pool"], Path(config["images"]["backbone"]).name])
    names = {"dataset": dataset.name, "method": entry.name}
    largest = dataset.largest_size
    trials = {largest: case.trials[largest]} if case.flip else case.trials
    results = [_result(case.table, names | case.labels, settings, trials)]
    for condition, count in case.conditions.items():
        tested = [settings, dataset.condition(condition)]
        results.append(_result(condition, names, tested, {largest: count}))
    return results


def origin(case: Case) -> dict[str, str]:
    """Return the content of a case's data files, and the code that draws and fits its rows."""
    return {
        "data": case.dataset.data_name,
        "drawn_by": code_of_source(case.dataset.source.module),
        "own_code": "".join(map(code_of, [*case.dataset.users_code, *case.entry.users_code])),
    }


def described_experiment(plan: StudyPlan, name: str) -> Result:
    repeats = plan.config["theory"]["repeats"]
    repeats = min(repeats, EXPERIMENTS[name].slow_repeats or repeats)
    return _result(f"theory/{name}", {}, plan.config["seed"], {0: repeats})


def origin_of_experiment(name: str) -> dict[str, str]:
    source = EXPERIMENTS[name].setting
    drawn_by = code_of_source(f"study.data.{source}") if source else ""
    return {"data": "", "drawn_by": drawn_by, "own_code": ""}


def _result(table: str, labels: dict[str, Any], settings: Any, trials: dict[int, int]) -> Result:
    return {
        "table": table,
        "labels": labels,
        "settings": key_of(without_places(settings)),
        "trials": {str(size): count for size, count in trials.items()},
    }


def without_places(value: Any) -> Any:
    """Return settings without the places of files, since only their content counts."""
    if isinstance(value, list):
        return [without_places(item) for item in value]
    if isinstance(value, dict):
        return {key: without_places(x) for key, x in value.items() if key not in ("path", "url")}
    return Path(value).name if isinstance(value, str) and file_of(value) else value
