from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from study.config import ConfigError, checked
from study.images.plan import ImagesPlan
from study.plan import Plan
from study.sites.plan import SitesPlan

ROOT = Path(__file__).parents[2]
SCHEMA = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())


def config(text):
    raw = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    update_config(raw, yaml.safe_load(text))
    return checked(raw, SCHEMA)


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.name)
def test_shipped_configs_are_valid(path):
    own = config(path.read_text())
    plan = {"paper": Plan, "sites": SitesPlan, "images": ImagesPlan}[own["protocol"]](own)
    assert all(plan.evaluate_settings(x, job) for x in plan.datasets for job in plan.jobs(x))
    assert all(map(plan.methods, plan.datasets))


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/data/configs1/*")), ids=lambda p: p.name)
def test_released_configs_stay_valid(path):
    assert Plan(config(path.read_text())).worst_case_solvers()


def test_spellings_of_a_number_are_one_grid_point():
    plan = Plan(config("sdro: {epsilon: [0.1, 0.10, 1e-1, '.1'], radius: [1, 1.0, 1e0]}"))
    assert list(plan.grids["cvar"]) == ["epsilon-0.1_radius-1.0"]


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
        ("protocol: sites", "methods: 'exact' needs the protocol 'paper'"),
        ("methods: [logistic-noisy]", "needs the protocol 'sites'"),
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

    assert [*undescribed(SCHEMA), *undescribed(SCHEMA["$defs"]["dataset"])] == []


def test_a_released_config_with_a_protocol_stays_valid():
    plan = SitesPlan(config((ROOT / "tests/data/configs2/real.yaml").read_text()))
    assert sum(map(len, plan.jobs("banknote").values())) == 14
