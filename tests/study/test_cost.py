import json

from study.provenance.cost import cost_table

JOBS = [
    ({"key": "a", "rule": "prepare", "needs": []}, 6),
    ({"key": "b", "rule": "fit", "method": "cvar", "needs": ["a"]}, 30),
    ({"key": "c", "rule": "fit", "method": "nn", "needs": ["a"]}, 12),
    ({"key": "d", "rule": "notebook", "needs": ["b", "c"]}, 12),
]


def test_the_total_the_longest_job_and_the_critical_path(tmp_path):
    records = [tmp_path / job["key"] for job, _ in JOBS]
    for path, (_, seconds) in zip(records, JOBS, strict=True):
        path.write_text(json.dumps({"processor_seconds": seconds}))
    table = cost_table(tmp_path, [job for job, _ in JOBS], records)
    assert "| 1.0 minutes in 4 jobs |" in table
    assert "| 30 s: `fit` of cvar |" in table
    assert "| 48 s; `prepare`; `fit` of cvar; `notebook` |" in table
    assert "| Share of nn | 20% |" in table
