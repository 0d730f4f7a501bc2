import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml

from sinkhorn_detector.cli.main import main

ROOT = Path(__file__).parents[2]
PINS = {
    line for line in (ROOT / "requirements.txt").read_text().lower().splitlines() if "==" in line
}


def test_the_wheel_works_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "src", source / "src", ignore=shutil.ignore_patterns("*.egg-info"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert not list(tmp_path.glob("site/**/study"))
    metadata = next(tmp_path.glob("site/*.dist-info/METADATA")).read_text()
    assert not re.search(r"Requires-Dist: (snakemake|jupyter|papermill|ipy|nb)", metadata)
    code = (
        "import sys, sinkhorn_detector.cli.main as m;"
        "assert m.__file__.startswith(sys.argv[1]); sys.exit(m.main(sys.argv[2:]))"
    )
    data = ROOT / "examples/pumps.csv"
    fit = ["fit", data, "--label", "state", "--features", "linear", "-o", "m", "--report", "r.html"]
    for arguments in (fit, ["predict", "m", data, "-o", "out.csv"]):
        command = [sys.executable, "-c", code, tmp_path / "site", *arguments]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
        subprocess.run(command, check=True, cwd=tmp_path, env=environment)
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 81


@pytest.mark.parametrize("path", sorted((ROOT / "envs").iterdir()), ids=lambda path: path.name)
def test_conda_environments_follow_the_pip_pins(path):
    *conda, pip = yaml.safe_load(path.read_text())["dependencies"]
    assert all(re.fullmatch(r"[\w-]+=([\d.]+|.*=.*)", pin) for pin in conda)
    assert not any(pin.startswith("torch") for pin in pip["pip"])
    torch = [pin.split("=") for pin in conda if pin.startswith("pytorch")]
    assert len(torch) == (path.name == "fit.yaml")
    for _, version, build in torch:
        assert f"torch=={version}" in PINS
        assert build == "cpu_generic*"
    assert {pin.lower() for pin in pip["pip"]} <= PINS


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = [*project["dependencies"], *project["optional-dependencies"]["images"]]
    assert {re.split("[=>]", name)[0] for name in needed} <= {pin.split("==")[0] for pin in PINS}


def test_the_version_agrees_everywhere(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    main(["--version"])
    assert capsys.readouterr().out.strip() == version
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == version
    for manifest in ROOT.glob("results/reference/*/manifest.json"):
        assert json.loads(manifest.read_text())["versions"]["sinkhorn-detector"] == version
