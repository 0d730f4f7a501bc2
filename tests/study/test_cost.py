import json

import pytest

from study.provenance.cost import MissingLogs, cost_table

JOBS = {
    "a": ("prepare", "", 6, []),
    "b": ("fit", "cvar", 30, ["a"]),
    "c": ("fit", "nn", 12, ["a"]),
    "d": ("gather", "", 12, ["b", "c"]),
    "unused": ("fit", "nn", 999, ["a"]),
}


@pytest.fixture
def study(tmp_path):
    for folder in ("logs", "provenance"):
        (tmp_path / folder).mkdir()
    for key, (rule, method, seconds, needs) in JOBS.items():
        cost = {"rule": rule, "method": method, "dataset": "", "key": key, "needs": needs}
        line = json.dumps(cost | {"processor_seconds": seconds})
        (tmp_path / f"logs/{key}.log").write_text(f"A warning\nCost: {line}\n")
    (tmp_path / "provenance/gather.json").write_text('{"key": "d", "outputs": []}')
    return tmp_path


def test_only_the_jobs_behind_the_tables_count(study):
    table = cost_table(study)
    assert "| 1.0 minutes in 4 jobs |" in table
    assert "| 30 s: `fit` of cvar |" in table
    assert "| 48 s; `prepare`; `fit` of cvar; `gather` |" in table
    assert "| Share of nn | 20% |" in table


def test_a_missing_log_gives_no_figure(study):
    (study / "logs/c.log").unlink()
    with pytest.raises(MissingLogs):
        cost_table(study)
