from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from study.config.loading import load_config
from study.config.schema import ConfigError
from study.planning.plan import StudyPlan

ROOT = Path(__file__).parents[2]
SCHEMA = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())


def config(*texts):
    given = {}
    for text in texts:
        update_config(given, yaml.safe_load(text))
    return load_config(given)


def plan(*texts):
    return StudyPlan(config(*texts))


def test_a_data_set_with_a_shipped_name_and_another_source_inherits_nothing():
    own = "{source: table, path: examples/pumps.csv, label: state}"
    data = config(f"{{datasets: [lung_cancer, mine], data: {{lung_cancer: {own}, mine: {own}}}}}")
    assert data["data"]["lung_cancer"] == data["data"]["mine"]
    assert (
        config("data: {lung_cancer: {source: lung_cancer}}")["data"]["lung_cancer"]["trials"] == 50
    )


def test_nor_does_it_inherit_from_an_earlier_config_file(tmp_path):
    texts = [
        "{datasets: [a], data: {a: {source: digits, classes: [1, 7], title: Digits, trials: 4}}}",
        "data: {a: {source: breast_cancer, trials: 4}}",
    ]
    given = {}
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.yaml").write_text(text)
        update_config(given, yaml.safe_load(text))
    data = load_config(given, sorted(tmp_path.iterdir()))["data"]["a"]
    assert (data["trials"], data.keys() & {"classes", "title"}) == (4, set())


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("sdro: {margin: 1}\nseed: 1\nsdro: {draws: 2}", "sdro: .* lines 1 and 3"),
        ("data:\n  moons:\n    trials: 1\n    'trials': 2", "data.moons.trials"),
        ("data: {a: {files: [{path: x, path: y}]}}", "data.a.files.path"),
        ('{"seed": 1, "seed": 2}', "seed"),
    ],
)
def test_a_duplicate_key_is_refused_by_name(text, key, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(ConfigError, match=f"config key {key}"):
        load_config(yaml.safe_load(text), [tmp_path / "mine.yaml"])


def test_a_key_that_overrides_a_merged_anchor_is_no_duplicate(tmp_path):
    text = "data:\n  moons: &few {trials: 2}\n  hdgm: {<<: *few, trials: 3}"
    (tmp_path / "mine.yaml").write_text(text)
    assert (
        load_config(yaml.safe_load(text), [tmp_path / "mine.yaml"])["data"]["hdgm"]["trials"] == 3
    )


def test_a_method_without_a_grid_is_shown_with_the_comparison_that_lists_it():
    study = plan("{methods: [forest, boosting], comparisons: {printed: {methods: {forest: {}}}}}")
    assert [study.title_of(x) for x in study.entries.values()] == ["as printed", "tuned alike"]


def test_spellings_of_a_number_are_one_grid_point():
    moons = plan(
        "sdro: {epsilon: [0.1, 0.10, 1e-1, '.1', [0.1, 0.1]], radius: [1, 1.0, 1e0]}"
    ).datasets["moons"]
    assert [(x["epsilon"], x["radius"]) for x in moons.entries["cvar"].points] == [(0.1, 1.0)]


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
        ("data: {moons: {sdro: {features: deep}}}", r"data\.moons\.sdro\.features"),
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
        ("baselines: {svm: {grid: {C: [1]}}}", r"baselines\.svm\.grid.*standard\.grids\.svm"),
        ("baselines: {forest: {grid: {C: [1]}}}", r"baselines\.forest\.grid.*tunes itself"),
        ("comparisons: {tuned: {features: [deep]}}", r"tuned\.features.*'deep'"),
        ("comparisons: {tuned: {folds: 1}}", r"tuned\.folds"),
        (
            "comparisons: {tuned: {methods: {mine: {method: wdr}}}}",
            r"methods\.mine.*did you mean 'wdro'",
        ),
        (
            "comparisons: {tuned: {methods: {mine: {method: nn, grid: net}}}}",
            r"methods\.mine\.grid.*'net'",
        ),
        (
            "comparisons: {tuned: {methods: {svm: {}}}}",
            r"methods\.svm.*standard lists this name too",
        ),
        ("comparisons: {tuned: {methods: {nn: {method: mmd}}}}", r"methods\.nn.*has this name"),
        ("comparisons: {mine: {title: as printed}}", r"comparisons\.mine\.title"),
        ("comparisons: {mine: {shown_with: standard}}", r"comparisons\.mine\.shown_with"),
        ("data: {moons: {comparisons: {tunned: {}}}}", r"moons\.comparisons.*'tuned'"),
        ("data: {moons: {classes: [no, yes]}}", r"moons\.classes.*put the word in quotes"),
        ("{datasets: [a], data: {a: {source: images, path: nowhere}}}", r"data\.a\.path"),
        ("data: {a: {source: images, path: ., subject: '('}}", r"data\.a\.subject"),
        ("data: {a: {source: table, label: y, files: [{url: 'http://x/a'}]}}", "url and a sha256"),
        ("study: ../elsewhere", "study"),
        ("study: Reference", "study: results/Reference has another use"),
        ("images: {backbone: /no/such/folder}", r"images\.backbone.*no folder"),
        ("data: {moons: {margin: 0.1}}", r"moons\.margin.*not known"),
        ("baselines: {nn-tuned: {optimiser: adam}}", r"nn-tuned.*comparisons\.tuned\.methods"),
        ("measures: {dropout: {shares: [0.1]}}", r"measures\.dropout\.shares"),
        ("measures: {drift: {function: a.b}}", r"measures\.drift.*choose another"),
        ("data: {moons: {options: {gap: 1}}}", r"moons\.options.*generator"),
    ],
)
def test_mistakes_are_refused_by_name(text, message):
    with pytest.raises(ConfigError, match=message):
        config(text)


def test_the_schema_describes_every_key():
    def undescribed(node):
        for name, part in node.get("properties", {}).items():
            shared = part.get("$ref", "").rpartition("/")[2] in ("max_rows", "scaling", "error")
            if "description" not in part and not shared:
                yield name
            yield from undescribed(part)

    parts = SCHEMA, *(SCHEMA["$defs"][name] for name in ("dataset", "sdro", "comparison"))
    assert [name for part in parts for name in undescribed(part)] == []


def test_a_users_general_setting_holds_on_the_shipped_data_sets_but_not_against_their_own():
    def margins(*texts):
        datasets = plan(*texts).datasets
        return [datasets[name].entries["cvar"].axes["margin"] for name in ("moons", "hdgm")]

    assert margins() == [[0.01], [0.05]]
    own = "data: {hdgm: {sdro: {margin: 0.3}}}"
    assert margins("sdro: {margin: [0.2, 0.1]}", own) == [[0.1, 0.2], [0.3]]
