import re
import zipfile

import pandas as pd
import pytest
from checkout import ROOT, Checkout


def test_the_demo_agrees_with_its_reference_and_a_changed_result_does_not(tmp_path):
    pytest.importorskip("torch")
    demo = Checkout.create(tmp_path / "demo")
    (demo.path / "tiny.yaml").write_text((ROOT / "config/demo.yaml").read_text())
    # Those two conditions have tests of their own.
    demo.configure(drift={"enabled": False}, ball={"enabled": False})
    output = demo.run("verify")
    assert "agrees with the reference 'demo'" in output
    assert set(re.findall(r"Left out: ([\w.]+)", output)) == {"drift.csv", "ball.csv"}

    demo.run("claims_table")
    demo.run("claims_table", "--report", "report.zip")
    with zipfile.ZipFile(demo.path / "report.zip") as report:
        page = "".join(
            report.read(x).decode() for x in report.namelist() if x.endswith("report.html")
        )
    assert "SDRO reaches the printed error on moons" in page

    path = demo.path / "results/demo/tables/errors.csv"
    errors = pd.read_csv(path)
    errors.loc[errors.eval("dataset == 'moons' and method == 'wdro'"), "max_error"] += 0.1
    errors.to_csv(path, index=False)
    assert "Differs: moons, wdro: " in demo.run("verify", succeeds=False)


def test_a_study_becomes_a_reference_and_a_changed_config_is_compared_in_part(copy):
    assert "Nothing was verified" in copy.run("verify", succeeds=False)
    page = copy.path / "docs/results.md"
    page.parent.mkdir()
    page.write_text("<!-- reference: tiny/table1.md -->\nold\n<!-- end -->\n")
    copy.run("reference")
    assert (copy.results / "tables/table1.md").read_text() in page.read_text()
    copy.configure(datasets=["moons"], methods=["cvar", "wdro"], sdro={"radius": [0.5]})
    output = copy.run("verify")
    assert "Left out: moons, cvar: other settings or data" in output
    assert "agrees with the reference 'tiny' in all 4 rows" in output
