import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from sinkhorn_detector import SinkhornDetector, estimator
from sinkhorn_detector.core import problem
from sinkhorn_detector.solvers import solve

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text()


def blocks(text, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))


def test_the_tutorials_commands(tmp_path):
    for folder in ("examples", "config", "workflow", "notebooks", "envs", "src"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    script = ["bash", "-ec", blocks(TUTORIAL, "sh")]
    subprocess.run(script, cwd=tmp_path, env={**os.environ, "PATH": path}, check=True)
    assert len((tmp_path / "decisions.csv").read_text().splitlines()) == 41
    assert "Risk against radius" in (tmp_path / "pumps.html").read_text()
    plant = pd.read_csv(ROOT / "examples/plant_b_sound.csv")
    before, after = (
        (SinkhornDetector.load(tmp_path / name).predict(plant) == "worn").mean()
        for name in ("level.skd", "plant_b.skd")
    )
    assert after <= 0.1 < 0.2 < before


def test_the_tutorials_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(blocks(TUTORIAL, "python"), names)
    assert names["bounds"].type1 < 0.3


@pytest.mark.parametrize("module", [estimator, problem, solve])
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
