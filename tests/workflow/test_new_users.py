"""The workflow in other people's hands."""

import shutil

import pandas as pd
import pytest
import yaml
from checkout import LUNG_FILE, ROOT, Checkout, edit, snakemake
from same_tables import assert_same_tables
from snakemake.cli import parse_args

OWN_TABLE = {
    "study": "mine",
    "datasets": ["mine"],
    "methods": ["logistic"],
    "data": {"mine": {"source": "table", "path": "mine.csv", "label": "state", "trials": 2}},
    "theory": {"enabled": False},
}
OWN_CODE = """
from scipy.spatial import KDTree

def neighbours(training, options, random):
    tree = KDTree(training.rows)
    ranks = range(1, options["neighbours"] + 1)
    nearest = lambda rows: tree.query(rows, ranks, p=options["power"])[1]
    return lambda rows: training.labels[nearest(rows)].mean(axis=1) - 0.5

def blobs(labels, random, gap):
    return random.normal(gap * labels[:, None], 1, (len(labels), 3))

def scaled(decision, training, rows, labels, options, random):
    yield {"max_error": ((decision(options["factor"] * rows) > 0) != labels).mean()}
"""


@pytest.mark.parametrize("prefix", ["", "sinkhorn/"])
def test_as_a_module_of_another_workflow(prefix, finished, tmp_path):
    shutil.copy(ROOT / "examples/pumps.csv", tmp_path / "mine.csv")
    study = OWN_TABLE | {"datasets": ["mine", "lung_cancer"]}
    study |= {"data_mirror": str(finished.path / "mirror")}
    study["data"] = study["data"] | {"lung_cancer": {"trials": 1}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"sinkhorn": study, "their_key": 1}))
    (tmp_path / "Snakefile").write_text(
        'configfile: "config.yaml"\n'
        "module sinkhorn:\n"
        f"    snakefile: {str(finished.path / 'Snakefile')!r}\n"
        '    config: config["sinkhorn"]\n'
        + f"    prefix: {prefix!r}\n" * bool(prefix)
        + "use rule * from sinkhorn as sinkhorn_*\n"
    )
    snakemake("sinkhorn_all" if prefix else "sinkhorn_tables", cwd=tmp_path)
    results = tmp_path / prefix / "results"
    assert (results / "downloads" / LUNG_FILE).exists()
    assert "Logistic" in (results / "mine/tables/table1_tuned.md").read_text()
    study["data"]["mine"] = study["data"]["mine"] | {"trials": 3}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"sinkhorn": study}))
    assert "dataset=mine, method=logistic" in snakemake("sinkhorn_all", "--dry-run", cwd=tmp_path)


@pytest.mark.parametrize("place", ["work", "configs"])
def test_in_another_directory_with_a_table_there_or_beside_the_config(place, tmp_path):
    for folder in ("work", "configs"):
        (tmp_path / folder).mkdir()
    shutil.copy(ROOT / "examples/pumps.csv", tmp_path / place / "mine.csv")
    (tmp_path / "configs/mine.yaml").write_text(yaml.safe_dump(OWN_TABLE))
    options = "--directory", tmp_path / "work", "--configfile", tmp_path / "configs/mine.yaml"
    snakemake("gather", *options, cwd=ROOT)
    assert len(pd.read_csv(tmp_path / "work/results/mine/tables/errors.csv")) == 2


def test_the_shipped_example_finds_its_table_from_another_directory(tmp_path):
    options = "--directory", tmp_path, "--configfile", "config/own_data.yaml"
    assert "examples/pumps.csv" in snakemake("--dry-run", *options, cwd=ROOT)


@pytest.mark.parametrize("prefix", ["own/mine.py:", "own.mine."])
def test_a_method_a_generator_and_a_measure_are_named_in_the_config(prefix, copy):
    (copy.path / "own").mkdir()
    (copy.path / "own/mine.py").write_text(OWN_CODE)
    blobs = {"source": f"{prefix}blobs", "options": {"gap": 5}, "train_sizes": [20], "trials": 2}
    knn = {"function": f"{prefix}neighbours", "grid": {"neighbours": [1, 3]}, "title": "Wide $k"}
    copy.configure(
        datasets=["blobs"],
        methods=["wdro", "knn"],
        data={"blobs": blobs | {"test_size": 50}},
        baselines={"knn": knn | {"options": {"power": 2}}},
        measures={"scaled": {"function": f"{prefix}scaled", "options": {"factor": 0}}},
        drift={"enabled": False},
    )
    copy.run("table1", "gather")
    assert copy.table("errors")["max_error"].max() < 0.1
    assert copy.table("scaled")["max_error"].tolist() == [0.5] * 4
    assert set(copy.table("tuning")["neighbours"].dropna()) == {1, 3}
    assert r"| Wide \$k |" in (copy.results / "tables/table1.md").read_text()

    copy.configure(baselines={"knn": {"grid": {"neighbours": [5]}}})
    assert copy.computing() == {"evaluate blobs knn", "test blobs"}
    edit(copy.path / "own/mine.py", "gap *", "2 * gap *")
    assert "prepare blobs" in copy.computing()


def test_a_comparison_is_a_piece_of_config(copy):
    methods = {"wdro-3": {"method": "wdro"}, "cvar-3": {"method": "cvar"}}
    three = {"title": "Three folds", "folds": 3, "features": ["gaussian@2"], "methods": methods}
    copy.configure(datasets=["moons"], methods=["wdro", *methods], comparisons={"three": three})
    copy.configure(drift={"enabled": False})
    copy.run("tables")
    assert set(copy.table("table1_three")["method"]) == set(methods)
    assert set(copy.table("table_paired_three")["method"]) <= set(methods)
    assert set(copy.table("tuning").query("method == 'cvar-3'")["features"]) == {"gaussian@2"}
    assert copy.table("table1_three")["max_error"].max() < 0.45


def test_a_table_that_another_rule_makes(tmp_path):
    (tmp_path / "Snakefile").write_text(
        "module sinkhorn:\n"
        f"    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n"
        f"    config: {OWN_TABLE!r}\n"
        "use rule * from sinkhorn\n"
        "rule make:\n"
        '    output: "mine.csv"\n'
        f'    shell: "cp {{config[table]:q}} {{output}}"\n'
    )
    snakemake("gather", "--config", f"table={ROOT / 'examples/pumps.csv'}", cwd=tmp_path)
    first = pd.read_csv(tmp_path / "results/mine/tables/errors.csv")
    (tmp_path / "mine.csv").unlink()
    snakemake("gather", "--config", f"table={ROOT / 'examples/plant_b.csv'}", cwd=tmp_path)
    second = pd.read_csv(tmp_path / "results/mine/tables/errors.csv")
    assert (first["train_size"].max(), second["train_size"].max()) == (40, 200)


def test_every_setting_can_be_tuned_within_the_job_of_its_epsilon_and_radius(copy):
    grid = {"epsilon": [[0.01, 0.05]], "radius": [[0, 0.02]], "margin": [0.01, 0.1]}
    grid |= {"draws": 3, "n_features": 10, "feature_scale": 2, "features": ["ntk", "linear"]}
    copy.configure(datasets=["moons"], methods=["cvar"], sdro=grid, drift={"enabled": False})
    rules = [job.split()[0] for job in copy.computing()]
    assert (rules.count("features"), rules.count("fit")) == (1, 1)
    copy.run("tables", "results/tiny/figures/figure1_moons.png")
    tuning = copy.table("tuning")
    fixed = ["epsilon", "epsilon_h2", "radius", "radius_h2", "draws", "n_features", "feature_scale"]
    assert tuning[fixed].drop_duplicates().to_numpy().tolist() == [[0.01, 0.05, 0, 0.02, 3, 10, 2]]
    assert tuning.groupby(["margin", "features"]).size().tolist() == [2] * 4
    assert (
        copy.table("errors")["setting"].str.match(r"epsilon=0.01/0.05 .* margin=.* features=").all()
    )


@pytest.mark.parametrize("name", ["tables", "figure1"])
def test_a_notebook_runs_by_hand_with_its_default_parameters(name, copy):
    copy.run_by_hand(name)
    assert list(copy.results.glob("by_hand/*"))


def test_the_profile_for_other_schedulers_gives_the_local_tables(tmp_path):
    runs = [Checkout.create(tmp_path / name) for name in ("local", "submitted")]
    for run in runs:
        run.configure(datasets=["moons"], methods=["cvar"], sdro={"radius": [0.1]})
    runs[0].run("gather")
    profile = "profiles/cluster-generic"
    submit = "--cluster-generic-submit-cmd", f"{profile}/submit-locally"
    runs[1].run("gather", "--profile", profile, *submit, "--seconds-between-status-checks", "1")
    assert len(list(runs[1].path.glob(".snakemake/submitted/*.log"))) == 5
    assert_same_tables(*(run.results / "tables" for run in runs))


def test_a_sites_own_limit_on_the_rate_of_jobs_holds(tmp_path):
    (tmp_path / "config.yaml").write_text("max-jobs-per-timespan: 10/1m")
    _, arguments = parse_args(["--snakefile", str(ROOT / "Snakefile"), "--profile", str(tmp_path)])
    assert arguments.keep_going, "our default profile was not read"
    assert (arguments.max_jobs_per_timespan.max_jobs, arguments.max_jobs_per_timespan.timespan) == (
        10,
        60,
    )
