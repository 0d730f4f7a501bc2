import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from dataclasses import fields, is_dataclass
from inspect import signature
from pathlib import Path
from types import FunctionType

import pandas as pd
import pytest

import sinkhorn_detector
from sinkhorn_detector import SinkhornDetector, estimator
from sinkhorn_detector.core import problem, risk
from sinkhorn_detector.fitting.presets import ALTERNATIVES, NAMED_MAP, SELECTED
from sinkhorn_detector.guarantees import worst_case
from sinkhorn_detector.solvers import solve

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text()
TUTORIAL = (ROOT / "docs/tutorial.md").read_text()


def blocks(text, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))


def test_the_tutorials_commands(tmp_path):
    for folder in ("examples", "config", "workflow", "notebooks", "envs", "src"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    script = ["bash", "-ec", blocks(TUTORIAL, "sh")]
    environment = {**os.environ, "PATH": path}
    done = subprocess.run(script, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len((tmp_path / "decisions.csv").read_text().splitlines()) == 41
    assert "Risk against radius" in (tmp_path / "pumps.html").read_text()
    plant = pd.read_csv(ROOT / "examples/plant_b.csv")
    sound = plant[plant["state"] == "sound"]
    fitted, adapted, calibrated = (
        (SinkhornDetector.load(tmp_path / name).predict(sound) == "worn").mean()
        for name in ("pumps.skd", "adapted.skd", "plant_b.skd")
    )
    assert calibrated <= 0.1 < adapted < fitted
    assert "have moved from the training rows, most in 'temperature', 'current'" in done.stderr


def test_the_readmes_python(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(blocks(README, "python"), names)
    assert names["bounds"].exact
    assert max(names["bounds"].type1, names["bounds"].type2) < 0.5


def test_the_manual_shows_every_preset_in_order():
    section = (ROOT / "docs/method.md").read_text().partition("## Presets")[2].partition("\n- ")[0]
    names = [*(preset.name for _, preset in SELECTED), NAMED_MAP.name, *ALTERNATIVES]
    assert re.findall(r"^\| `(.+?)`", section, re.MULTILINE) == names


@pytest.mark.parametrize("name", sinkhorn_detector.__all__)
def test_every_public_name_and_attribute_has_its_sentence(name):
    assert f"`{name}" in (ROOT / "docs/python.md").read_text()
    own = getattr(sinkhorn_detector, name)
    if isinstance(own, type):
        for field in fields(own) if is_dataclass(own) else ():
            assert re.search(rf"^ *{field.name} : .*\n +\S", own.__doc__, re.MULTILINE), field.name
        for label, member in vars(own).items():
            if isinstance(member, property | FunctionType) and not label.startswith("_"):
                assert member.__doc__, label
            if isinstance(member, FunctionType) and not label.startswith(("_", "set_")):
                for parameter in list(signature(member).parameters)[1:]:
                    assert f"{parameter} : " in member.__doc__, (label, parameter)


def test_the_tutorials_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(blocks(TUTORIAL, "python"), names)
    assert names["bounds"].type1 < 0.3


@pytest.mark.parametrize("module", [estimator, problem, risk, solve, worst_case])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("[cdr]*/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]+)#?([^):]*)\)", page.read_text()):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
            plain = [re.sub(r"[^\w -]", "", heading) for heading in headings]
            assert anchor in [heading.lower().replace(" ", "-") for heading in plain]


@pytest.mark.parametrize("name", ["method", "guarantees"])
def test_the_mathematics_is_typeset_without_scripts(name):
    from markdown import markdown

    hook = runpy.run_path(str(ROOT / "docs/typeset.py"))["on_page_content"]
    extensions = ["fenced_code", "tables", "pymdownx.arithmatex"]
    settings = {"pymdownx.arithmatex": {"generic": True}}
    text = (ROOT / f"docs/{name}.md").read_text()
    page = hook(markdown(text, extensions=extensions, extension_configs=settings))
    assert page.count('display="block"') == text.count("```math") > 0
    assert not re.search(r"\$|\\[a-zA-Z]|arithmatex", page)


def test_the_readmes_verdicts_are_those_of_the_reference():
    rows = re.findall(r"^\| (.*SDRO.*?) \| (.*?) \|$", README, re.MULTILINE)
    claims = pd.read_csv(ROOT / "results/reference/paper/claims.csv").set_index("statement")
    assert rows
    for claim, verdict in rows:
        assert claims.loc[claim, "verdict"] == verdict
