import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import SinkhornDetector

ROOT = Path(__file__).parents[2]
TRAIN, NEW = ROOT / "examples/pumps.csv", ROOT / "examples/pumps_new.csv"
FIT = ["fit", TRAIN, "--label", "state"]


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--alpha 0.1 --null sound",
        "--drift load=0 current=0.5",
        "--features gaussian",
        "--epsilon 2 --seed 3",
    ],
)
def test_the_printed_settings_reproduce_the_fit(options, run, tmp_path):
    out = run(*FIT, "-o", tmp_path / "a", *options.split()).out
    flags = next(x for x in out.splitlines() if x.startswith("Settings: ")).removeprefix(
        "Settings:"
    )
    run(*FIT, "-o", tmp_path / "b", *shlex.split(flags))
    assert run("predict", tmp_path / "a", NEW).out == run("predict", tmp_path / "b", NEW).out


def test_the_summary_leads_with_new_data_and_says_where_it_saved(run, tmp_path):
    lines = run(*FIT, "-o", tmp_path / "m", "--drift", "0.3").out.splitlines()
    assert lines[0].startswith("What to expect on new data")
    assert "noise of 0.3" in lines[6]
    assert lines[-1].startswith(f"Saved the detector in {tmp_path / 'm'}; it can be handed on")


def test_the_command_and_python_give_the_same_bounds(run, tmp_path):
    fitted = json.loads(run(*FIT, "-o", tmp_path / "m", "--json").out)["bounds"]
    evaluate = ["evaluate", tmp_path / "m", NEW, "--label", "state", "--json", "--tolerate", "0.6"]
    evaluated = json.loads(run(*evaluate).out)
    detector, frame = SinkhornDetector.load(tmp_path / "m"), pd.read_csv(NEW)
    assert (fitted["exact"], fitted["type2"]) == (False, detector.error_bounds().type2)
    with pytest.warns(UserWarning, match="filled"):
        bounds = detector.error_bounds(frame, frame["state"])
    assert (evaluated["bounds"]["exact"], evaluated["bounds"]["type1"]) == (True, bounds.type1)
    assert evaluated["drift_tolerance"]["drift"] > 0
    out, err = run("evaluate", tmp_path / "m", TRAIN, "--label", "state", "--json")
    assert json.loads(out)["bounds"] is None
    assert "trained on all these rows" in err


def test_calibrating_on_null_rows(run, tmp_path):
    run(*FIT, "-o", tmp_path / "m")
    null = pd.read_csv(NEW).query("state == 'sound'").drop(columns="state")
    null.assign(vibration=null["vibration"] + 1.5).to_csv(tmp_path / "null.csv", index=False)
    calibrate = ["calibrate", tmp_path / "m", tmp_path / "null.csv", "-o", tmp_path / "here"]
    calibrate += ["--null", "sound", "--all", "sound"]
    assert "both classes" in run(*calibrate, code=1).err
    assert "at least 99" in run(*calibrate, "--alpha", "0.01", code=1).err
    run(*calibrate, "--alpha", "0.1")
    table = pd.read_csv(
        io.StringIO(run("predict", tmp_path / "here", tmp_path / "null.csv", "--p-values").out)
    )
    assert (table["decision"] == "worn").sum() == (len(null) + 1) // 10 - 1
    assert ((table["p_value"] <= 0.1) == (table["decision"] == "worn")).all()


def test_noise_draws_a_warning(run, tmp_path, random):
    pd.DataFrame(random.normal(size=(60, 8))).add_prefix("x").assign(y=np.arange(60) % 2).to_csv(
        tmp_path / "n.csv"
    )
    assert (
        "no better than chance"
        in run("fit", tmp_path / "n.csv", "--label", "y", "-o", tmp_path / "m").err
    )
