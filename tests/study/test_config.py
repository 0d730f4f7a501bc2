from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from study.planning import settings
from study.planning.config import load_config
from study.planning.plan import StudyPlan
from study.planning.schema import ConfigError

ROOT = Path(__file__).parents[2]
SCHEMA = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())
RELEASED = sorted(ROOT.glob("tests/data/configs*/*.yaml"))


def config(*texts):
    given = {}
    for text in texts:
        update_config(given, yaml.safe_load(text))
    return load_config(given)


def plan(*texts):
    return StudyPlan(config(*texts), Path("no earlier run"))


@pytest.mark.parametrize(
    "path", [*sorted(ROOT.glob("config/*.yaml")), *RELEASED], ids=lambda x: "/".join(x.parts[-2:])
)
def test_shipped_and_released_configs_give_every_method_a_job(path):
    for dataset in plan(path.read_text()).datasets.values():
        for block in dataset.blocks:
            jobs = dataset.jobs(block)
            assert sorted(name for names in jobs.values() for name in names) == sorted(
                dataset.methods
            )
            assert all(settings.evaluate(dataset, block, job.split("+")) for job in jobs)


def test_a_released_config_keeps_its_margins_and_features():
    released = plan((ROOT / "tests/data/configs3/config.yaml").read_text())
    axes = {name: dataset.axes["cvar"] for name, dataset in released.datasets.items()}
    assert [axes[name]["margin"] for name in ("moons", "hdgm")] == [[0.01], [0.05]]
    assert [axes[name]["features"] for name in ("mnist01", "cifar10")] == [["ntk"], ["ntk-steady"]]


def test_spellings_of_a_number_are_one_grid_point():
    moons = plan("sdro: {epsilon: [0.1, 0.10, 1e-1, '.1', [0.1, 0.1]], radius: [1, 1.0, 1e0]}")[
        "moons"
    ]
    assert [(x["epsilon"], x["radius"]) for x in moons.points["cvar"].values()] == [(0.1, 1.0)]


def test_a_data_set_overrides_the_grid_which_overrides_its_defaults():
    study = plan(
        "sdro: {margin: [0.2, 0.1]}", "data: {hdgm: {sdro: {margin: 0.3}}, mnist01: {margin: 0.4}}"
    )
    margins = [study[name].axes["cvar"]["margin"] for name in ("moons", "hdgm", "mnist01")]
    assert margins == [[0.1, 0.2], [0.3], [0.4]]


def test_the_environment_gives_the_mirror_its_default(monkeypatch):
    monkeypatch.setenv("SINKHORN_DATA_MIRROR", "from the environment")
    assert config()["data_mirror"] == "from the environment"
    assert config("data_mirror: stated")["data_mirror"] == "stated"
    monkeypatch.delenv("SINKHORN_DATA_MIRROR")
    assert "data_mirror" not in config()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sdro: {radus: [1]}", r"sdro\.radus.*did you mean 'radius'"),
        ("sede: 1", "sede.*did you mean 'seed'"),
        ("sdro: {epsilon: [0]}", r"sdro\.epsilon"),
        ("sdro: {radius: [.nan]}", r"sdro\.radius.*finite"),
        ("sdro: {radius: [big]}", r"sdro\.radius.*'big'"),
        ("data: {moons: {trials: 2.5}}", r"data\.moons\.trials"),
        ("data: {moons: {features: deep}}", r"data\.moons\.features"),
        ("data: {mine: {source: table}}", r"data\.mine\.path"),
        ("datasets: [moon]", "datasets.*did you mean 'moons'"),
        ("methods: [svn]", "methods.*did you mean 'svm'"),
        ("protocol: sites", r"data\.moons\.source: the protocol 'sites' needs one of"),
        ("methods: [logistic-camera]", "methods.*needs the protocol 'images'"),
        ("sdro: {margin: [0.1, -1]}", r"sdro\.margin"),
        ("sdro: {draws: []}", r"sdro\.draws"),
        ("sdro: {epsilon: [[0.1, 0.2, 0.3]]}", r"sdro\.epsilon"),
        ("sdro: {feature_scale: large}", r"sdro\.feature_scale"),
        ("sdro: {features: [ntk, ntk-steady]}", r"sdro\.features.*moons.*images"),
        ("data: {hdgm: {sdro: {drawz: 3}}}", r"data\.hdgm\.sdro\.drawz.*'draws'"),
        ("baselines: {wdr: {grid: {}}}", r"baselines\.wdr.*did you mean 'wdro'"),
        ("baselines: {svm: {grid: {C: [1]}}}", r"baselines\.svm\.grid.*tunes itself"),
        ("{datasets: [a], data: {a: {source: images, path: nowhere}}}", r"data\.a\.path"),
        ("data: {a: {source: images, path: ., subject: '('}}", r"data\.a\.subject"),
        ("data: {a: {source: table, label: y, files: [{url: 'http://x/a'}]}}", "url and a sha256"),
        ("study: ../elsewhere", "study"),
    ],
)
def test_mistakes_are_refused_by_name(text, message):
    with pytest.raises(ConfigError, match=message):
        config(text)


def test_the_schema_describes_every_key():
    def undescribed(node):
        for name, part in node.get("properties", {}).items():
            if "description" not in part and "max_rows" not in part.get("$ref", ""):
                yield name
            yield from undescribed(part)

    parts = SCHEMA, SCHEMA["$defs"]["dataset"], SCHEMA["$defs"]["sdro"]
    assert [name for part in parts for name in undescribed(part)] == []
