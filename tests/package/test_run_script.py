"""`./run` says that the pins will not install before it tries."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
GLIBC = "platform.libc_ver = lambda: ('glibc', '{}')"


@pytest.mark.parametrize(
    ("pretence", "message"),
    [
        ("sys.version_info = (3, 14, 0)", "Python 3.11 to 3.13"),
        (GLIBC.format("2.17"), "glibc 2.28 or newer, and this is 2.17"),
        ("sys.platform = 'darwin'; platform.machine = lambda: 'x86_64'", "Intel processors"),
    ],
)
def test_an_unsuitable_python_is_named_and_nothing_is_installed(pretence, message, tmp_path):
    for name in ("run", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    tools = tmp_path / "tools"
    tools.mkdir()
    for tool in ("bash", "cat", "cksum", "dirname"):
        (tools / tool).symlink_to(shutil.which(tool))
    code = f"import platform, sys; {GLIBC.format('2.36')}; {pretence}; exec(sys.stdin.read())"
    (tools / "python3").write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{code}"\n')
    (tools / "python3").chmod(0o755)
    command = [tmp_path / "run", "install"]
    done = subprocess.run(command, env={"PATH": str(tools)}, capture_output=True, text=True)
    assert done.returncode == 1
    assert message in done.stderr
    assert not (tmp_path / ".venv").exists()
