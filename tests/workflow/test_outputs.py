import json
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
import yaml
from checkout import LUNG_FILE, ROOT, TITLE, edit


def test_one_row_for_each_data_set_method_size_and_trial(finished):
    errors = pd.read_csv(finished.results / "tables/errors.csv")
    assert not errors.duplicated(["dataset", "method", "train_size", "trial"]).any()
    assert errors["dataset"].value_counts().to_dict() == {"moons": 16, "pumps": 2, "lung_cancer": 1}
    assert (errors["max_error"] == errors[["type1", "type2"]].max(axis=1)).all()
    assert (errors["fit_seconds"] > 0).all()
    assert errors.query("dataset == 'pumps'")["overall_error"].max() < 0.3


def test_a_title_stays_text(finished):
    tables = finished.results / "tables"
    assert (
        r"Pumps \textless{}b\textgreater{} \& 100\% of \$x" in (tables / "table1.tex").read_text()
    )
    assert r"Pumps &lt;b&gt; &amp; 100% of \$x^ \| =\_" in (tables / "table1.md").read_text()
    page = (finished.results / "notebooks/tables.html").read_text()
    assert "Pumps &lt;b&gt;" in page and "Pumps <b>" not in page
    assert TITLE in set(pd.read_csv(tables / "table2.csv")["title"])


def test_no_table_mixes_the_two_comparisons(finished):
    methods = [set(finished.table(name)["method"]) for name in ("table1", "table1_tuned")]
    assert methods == [{"cvar", "exact", "wdro"}, {"logistic"}]


def test_manifest(finished):
    manifest = json.loads((finished.results / "manifest.json").read_text())
    assert manifest["config"]["sdro"]["radius"] == [0.1, 0.5]
    assert set(manifest["data_sha256"]) == {"examples/pumps.csv", f"results/downloads/{LUNG_FILE}"}
    assert manifest["versions"]["pandas"] == pd.__version__
    assert manifest["hardware"]["cores"] >= 1


def test_the_manifest_says_which_versions_made_each_result(copy):
    for path in copy.results.glob("work/*/**/record.json"):
        edit(path, pd.__version__, "0.1")
    copy.configure(datasets=["lung_cancer"], methods=["logistic", "svm"])
    copy.run("manifest")
    manifest = json.loads((copy.results / "manifest.json").read_text())
    versions = {
        x["labels"]["method"]: {manifest["setups"][n]["versions"]["pandas"] for n in x["made_with"]}
        for x in manifest["results"]
        if x["table"] == "errors"
    }
    # The new method was fitted on rows that the old version had drawn.
    assert versions == {"logistic": {"0.1"}, "svm": {"0.1", pd.__version__}}


def test_the_cost_is_printed_each_time(copy):
    assert all("| All jobs |" in copy.run("cost") for _ in range(2))


def test_a_solvers_jobs_import_no_heavy_library():
    modules = "study.testing.evaluation, study.testing.conditions, study.methods.sdro"
    code = (
        f"import sys, {modules}, sinkhorn_detector.solvers.exact.search\n"
        "assert not {'torch', 'sklearn', 'cvxpy', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT / "workflow")


def test_a_fit_cut_by_its_time_limit_is_marked(copy):
    copy.configure(
        datasets=["moons"], methods=["exact"], sdro={"time_limit": 1e-7, "radius": [0.1]}
    )
    copy.run("tables")
    assert "time_limit" in set(pd.read_csv(copy.results / "tables/errors.csv")["status"])
    assert "‡" in (copy.results / "tables/table1.md").read_text()


def test_compared_times_are_taken_in_one_job(copy):
    copy.configure(data={"moons": {"timed_trials": 1}})
    assert copy.computing() == {"time_fits moons"}
    copy.run("gather")
    timed = copy.table("errors").dropna(subset="timed_seconds")
    assert timed.groupby(["dataset", "trial"]).size().to_dict() == {("moons", 0): 4 * 2}
    summary = copy.table("summary").query("dataset == 'moons'")
    assert summary["fit_seconds"].tolist() == pytest.approx(timed["timed_seconds"].tolist())


def test_report_holds_every_figure_table_and_notebook(copy):
    copy.run("--report", "report.zip")
    with zipfile.ZipFile(copy.path / "report.zip") as report:
        names = {name.rpartition("/")[2] for name in report.namelist()}
    patterns = "figures/*.png", "tables/table*.csv", "notebooks/*.html"
    made = [path for pattern in patterns for path in copy.results.glob(pattern)]
    assert len(made) == 33
    assert {path.name for path in made} <= names


def as_shipped(checkout, **sections):
    """Change config/config.yaml, which alone may renew the audit's and the benchmarks' tables."""
    path = checkout.path / "config/config.yaml"
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | sections))


def test_theory_and_benchmarks_run(copy):
    small = {"sources": ["moons"], "seeds": 1, "cvar_sizes": [[6, 3]], "points": [200, 2000]}
    small["conic_limit"] = 1
    copy.configure(theory={"enabled": True, "repeats": 1}, datasets=["lung_cancer"])
    as_shipped(copy, benchmarks={**small, "exact_limit": 0.02})
    copy.run("theory_figure", "benchmarks", "benchmarks_reference")
    kept = {path.name for path in (copy.path / "results/reference/benchmarks").iterdir()}
    assert {"cvar_speed.csv", "table_speed.md", "setup.json"} <= kept
    speed = pd.read_csv(copy.results / "tables/benchmarks/cvar_speed.csv")
    # A solver that reaches its time limit still brackets the optimum.
    instances = speed.groupby("instance")
    assert (instances["lower_bound"].max() <= instances["value"].min() + 1e-6).all()
    assert set(speed["solver"]) == {"cvar", "cvar-conic"}
    table = (copy.results / "tables/table_speed.md").read_text()
    assert "SCIP" in table and "its interior-point method alone" in table
    assert (copy.results / "figures/theory.png").stat().st_size > 10_000


def test_the_audit_gives_its_figure(copy):
    kinds = copy.path / "workflow/study/audit/__init__.py"
    kinds.write_text(kinds.read_text() + 'KINDS = ("rounded",)\n')
    as_shipped(copy, audit={"repeats": 2, "shapes": [[2, 10]]})
    page = copy.path / "docs/audit.md"
    (copy.path / "docs/figures").mkdir(parents=True, exist_ok=True)
    page.write_text(
        "<!-- figure: audit/audit.png -->\n![](figures/audit.png)\n"
        "<!-- reference: audit/table_audit.md -->\n<!-- end -->\n"
    )
    copy.run("audit", "audit_reference")
    assert "| held-out bounds | 12 | 95% |" in page.read_text()
    assert (copy.path / "docs/figures/audit.png").exists()
    pools = pd.read_csv(copy.results / "tables/audit.csv")
    assert pools["kind"].value_counts().to_dict() == {"all": 20, "rounded": 20}
    assert (copy.results / "figures/audit.png").stat().st_size > 10_000


def test_notebooks_bear_a_clusters_long_tmpdir_and_its_backend(copy, tmp_path, monkeypatch):
    (tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / ("long" * 30)))
    monkeypatch.setenv("MPLBACKEND", "Agg")
    assert "unknown parameter" not in copy.run("figure2", "--force")
    assert '"image/png"' in (copy.results / "notebooks/figure2.ipynb").read_text()
