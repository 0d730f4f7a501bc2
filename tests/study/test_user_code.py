"""Which edits to a user's own code are noticed."""

import sys

import pytest

from study import user_code

FILES = {
    "project/mine.py": "import sys\nimport ours\n\ndef draw():\n    import lazily\n",
    "project/lib/deep/helper.py": "",
    "project/.venv/lib/other.py": "",
    "project/env/pyvenv.cfg": "",
    "project/env/other.py": "",
    "elsewhere/ours/__init__.py": "from . import part",
    "elsewhere/ours/part.py": "import further",
    "elsewhere/further.py": "",
    "elsewhere/lazily.py": "",
    "elsewhere/unrelated.py": "",
    "links/beside_the_link.py": "",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "links/linked.py").symlink_to(tmp_path / "project/mine.py")
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path / "elsewhere")])
    user_code._files_behind.cache_clear()
    return tmp_path


@pytest.mark.parametrize(
    ("name", "edited", "is_noticed"),
    [
        ("project/mine.py:draw", "project/mine.py", True),
        ("project/mine.py:draw", "project/lib/deep/helper.py", True),
        ("project/mine.py:draw", "elsewhere/ours/part.py", True),
        ("project/mine.py:draw", "elsewhere/further.py", True),
        ("project/mine.py:draw", "elsewhere/lazily.py", True),
        ("project/mine.py:draw", "elsewhere/unrelated.py", False),
        ("project/mine.py:draw", "project/.venv/lib/other.py", False),
        ("project/mine.py:draw", "project/env/other.py", False),
        ("links/linked.py:draw", "project/lib/deep/helper.py", True),
        ("links/linked.py:draw", "links/beside_the_link.py", True),
        ("ours.Model", "elsewhere/ours/part.py", True),
        ("ours.part.Model", "elsewhere/further.py", True),
        ("ours.Model", "elsewhere/lazily.py", False),
    ],
)
def test_an_edit(name, edited, is_noticed, folder):
    name = str(folder / name) if user_code.file_of(name) else name
    before = user_code.code_of(name)
    with (folder / edited).open("a") as file:
        file.write("\nAN_EDIT = 1\n")
    assert (user_code.code_of(name) != before) == is_noticed


def test_a_folder_of_too_many_files_is_refused(folder, monkeypatch):
    monkeypatch.setattr(user_code, "MOST_FILES", 1)
    with pytest.raises(ValueError, match="use a smaller folder"):
        user_code.code_of(f"{folder}/project/mine.py:draw")
