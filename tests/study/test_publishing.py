"""A reference is replaced whole or not at all, and only by its own config."""

import shutil

import pytest
import yaml

from study.committed import CHECKOUT, REFERENCES
from study.config.loading import load_config
from study.config.schema import ConfigError
from study.reference import manual, publishing
from study.reference.ownership import check_study_may_be_published, check_tables_may_be_published


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("datasets: [moons]", "'paper' belongs to config/config.yaml"),
        ("seed: 1", "belongs to"),
        ("{study: Demo}", "belongs to config/demo.yaml"),
        ((CHECKOUT / "config/printed.yaml").read_text(), "belongs to"),
        ("study: audit", "holds no study"),
        ("study: reference", "has another use"),
        ("{study: mine, reuse: paper}", "never become a reference"),
    ],
)
def test_another_config_may_not_replace_ours(text, message):
    with pytest.raises(ConfigError, match=message):
        check_study_may_be_published(load_config(yaml.safe_load(text)))


@pytest.mark.parametrize("name", ["config", "demo", "real", "images", "own_data", "unseen"])
def test_each_shipped_study_may_renew_its_own_under_any_mirror(name):
    path = CHECKOUT / f"config/{name}.yaml"
    config = load_config(yaml.safe_load(path.read_text()) | {"data_mirror": "here"}, [path])
    assert check_study_may_be_published(config) is None
    with pytest.raises(ConfigError, match="belongs to"):
        check_study_may_be_published(config | {"seed": 5})


def test_nor_may_a_smaller_audit_replace_ours():
    with pytest.raises(ConfigError, match="config key audit"):
        check_tables_may_be_published("audit", load_config({"audit": {"repeats": 2}}))


@pytest.mark.parametrize("fault", [FileNotFoundError, SystemExit])
def test_a_failure_leaves_the_reference_as_it_was(fault, tmp_path, monkeypatch):
    kept = shutil.copytree(REFERENCES / "audit", tmp_path / "reference/audit")
    monkeypatch.setattr(publishing, "REFERENCES", kept.parent)
    monkeypatch.setattr(manual, "renew", pytest.fail)
    # Publishing is refused if the new reference lacks a table that the manual shows.
    monkeypatch.setattr(manual, "tables_shown", lambda name: ["table_audit.md"])
    (tmp_path / "audit.csv").write_text("new")
    lost = [tmp_path / "table_audit.md"] if fault is FileNotFoundError else []
    with pytest.raises(fault):
        publishing.publish_tables("audit", {}, [tmp_path / "audit.csv", *lost], "audit.png")
    for path in (REFERENCES / "audit").iterdir():
        assert (kept / path.name).read_bytes() == path.read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {"reference", "audit.csv"}
