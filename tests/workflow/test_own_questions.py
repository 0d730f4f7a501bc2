"""A follow-up paper's experiments, from one config and one Python file outside the clone."""

import re
import shutil

import pandas as pd
import yaml
from checkout import ROOT, Checkout, edit, snakemake

PAGE = (ROOT / "docs/extending.md").read_text()
SLOW_TO_IMPORT = """
class Model:
    def fit(self, rows, labels):
        import slow

    def decision_function(self, rows):
        return rows[:, 0]
"""
# Importing this seems to take an hour, by the clock that fits are timed with.
SLOW = "import time\nreal = time.process_time\ntime.process_time = lambda: real() + 3600\n"


def test_the_manual_shows_the_example_as_it_is():
    example = yaml.safe_load((ROOT / "examples/also_x.yaml").read_text())
    shown = [yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)]
    for key in ("methods", "solvers", "baselines", "data", "sweeps"):
        assert example[key] in [block.get(key) for block in shown], key


def test_the_worked_example(tmp_path):
    for name in ("also_x.py", "also_x.yaml"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    for name, content in re.findall(r"Save this as `(\S+)`.*?```\w+\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(content.replace("CLONE", str(ROOT)))
    # Fewer trials and points are quicker.
    edit(tmp_path / "also_x.yaml", "{trials: 20}", "{trials: 2}")
    edit(tmp_path / "also_x.yaml", "test_size: 2000}", "test_size: 2000, trials: 2}")
    edit(tmp_path / "also_x.yaml", "study:", "sdro: {epsilon: 0.05, radius: [0.1, 1]}\nstudy:")
    edit(
        tmp_path / "also_x.yaml",
        "[0.5, 1, 2], train_size: [10, 20, 40]",
        "[0.5, 2], train_size: [40]",
    )
    for command in re.findall(r"```sh\nsnakemake (.*)\n```", PAGE):
        arguments = command.replace("--cores all", "").replace("CLONE", str(ROOT)).split()
        snakemake(*arguments, cwd=tmp_path)
    results = tmp_path / "results/also_x"
    errors, tuning, draws, gap, dropout = (
        pd.read_csv(results / f"tables/{name}.csv")
        for name in ("errors", "tuning", "sweep_draws", "sweep_gap", "dropout")
    )
    assert "| ALSO-X |" in (results / "tables/table_paired.md").read_text()

    risks = tuning.dropna(subset="risk").groupby("method")["risk"].mean()
    assert risks[["exact", "also-x", "cvar"]].is_monotonic_increasing
    solved = tuning.query("method in ('cvar', 'exact')")
    assert (solved["lower_bound"] <= solved["objective"]).all()
    assert (tuning["seconds"] > 0).all()

    assert list(draws) == [*errors, "draws"]
    usual = errors.query("method == 'cvar'")["auc"].tolist()
    assert draws.query("draws == 10")["auc"].tolist() == usual != draws["auc"][:2].tolist()
    assert (
        gap.groupby(["method", "gap"])["max_error"].mean().unstack().eval("`0.5` > `2.0`")
    ).all()
    assert dropout.groupby("share")["max_error"].mean().is_monotonic_increasing
    for name in ("sweep_draws", "sweep_gap", "spread"):
        assert (results / f"figures/{name}.png").stat().st_size > 5000


def test_the_readmes_classifier_is_the_only_one_fitted_and_differences_start_no_drift(tmp_path):
    text = re.search(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    (tmp_path / "tiny.yaml").write_text(text + "datasets: [moons]\n")
    table = "results/mine/tables/table_paired.md"
    output = Checkout(tmp_path).run(table, "--snakefile", ROOT / "Snakefile")
    assert set(re.findall(r"method=([\w-]+)", output)) == {"knn", "knn-tuned"}
    assert "rule test:" not in output
    assert "| k-NN |" in (tmp_path / "results/mine/tables/table1_tuned.md").read_text()
    differences = pd.read_csv(tmp_path / "results/mine/tables/differences.csv").set_index("method")
    assert differences.loc["knn", ["minus", "trials"]].tolist() == ["cvar", 50]
    assert abs(differences.loc["knn", "difference"]) < 0.05


def test_fits_that_fail_are_counted_and_stop_nothing(copy):
    shutil.copy(ROOT / "tests/study/own_models.py", copy.path)
    broken = {"estimator": "own_models.py:Projection", "options": {"habit": "nan"}}
    three = {"estimator": "sklearn.neighbors.KNeighborsClassifier", "options": {"n_neighbors": 3}}
    copy.configure(datasets=["moons"], methods=["wdro", "three", "broken", "broken-tuned"])
    copy.configure(baselines={"three": three, "broken": broken}, ball={"enabled": True})
    copy.configure(
        sweeps={"size": {"methods": ["three", "broken"], "vary": {"train_size": [2, 16]}}}
    )
    assert "A fit of three failed. ValueError: Expected n_neighbors" in copy.run()
    errors = copy.table("errors").fillna({"status": ""})
    statuses = errors.groupby(["method", "train_size"])["status"].first()
    assert statuses["three"].tolist() == ["failed", ""]
    assert statuses["broken"].tolist() == ["not_finite"] * 2
    assert (errors["max_error"].isna() == (errors["status"] != "")).all()
    assert not copy.table("tuning").query("method == 'broken'")["chosen"].any()
    assert copy.table("summary").groupby("method")["failed_trials"].sum()["three"] == 2
    assert copy.table("sweep_size_summary")["failed_trials"].tolist() == [2, 0, 2, 2]
    for name in ("table1", "table1_tuned", "table_paired", "table_drift", "table_ball_tuned"):
        table = (copy.results / f"tables/{name}.md").read_text()
        assert "whose fit failed: 2 of broken on Moons" in table, name
        assert "nan" not in table, name


def test_a_classifiers_imports_are_not_timed(copy):
    (copy.path / "own").mkdir()
    (copy.path / "own/model.py").write_text(SLOW_TO_IMPORT)
    (copy.path / "own/slow.py").write_text(SLOW)
    big = {"source": "moons", "train_sizes": [12_000], "test_size": 10, "trials": 1}
    copy.configure(datasets=["big"], data={"big": big}, methods=["mine"], drift={"enabled": False})
    copy.configure(baselines={"mine": {"estimator": "own/model.py:Model"}})
    copy.run("gather")
    assert copy.table("errors").eval("fit_seconds + tune_seconds").max() < 3600
