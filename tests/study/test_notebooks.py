"""Every notebook draws the committed results, and what it makes is fit for print."""

import importlib
import json
import shutil
import subprocess

import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from study.committed import CHECKOUT, REFERENCES
from study.methods.catalog import METHODS

NOTEBOOKS = CHECKOUT / "notebooks"
DRAWN = {
    "paper": ["tables", "table2", "figure1", "figure2", "claims", "theory"],
    "additions": ["tables", "table2", "robustness"],
    "demo": ["sweep"],
    "real": ["comparison", "guarantees", "adaptation"],
    "images": ["images"],
    "audit": ["audit"],
    "benchmarks": ["speed"],
}
LONG_NAME = "Überlängenklassifikatorbezeichnung_with $x^2 & 100% of {a} very #long \\name 雪 ~"
ARTICLE = r"""\documentclass[twocolumn]{article}\usepackage{booktabs,tabularx}
\begin{document}\onecolumn\footnotesize %s\end{document}"""


@pytest.fixture
def run(monkeypatch):
    """Run a notebook's cells on a folder, and return what is wrong with its figures."""
    matplotlib.use("Agg")
    monkeypatch.syspath_prepend(NOTEBOOKS)
    import drawing

    def run(name, study):
        faults = []

        def save(figure, outputs, name=None):
            faults.extend(drawing.escaping_texts(figure))
            if figure.get_figwidth() not in (drawing.COLUMN, drawing.PAGE):
                faults.append(f"a width of {figure.get_figwidth()}")
            plt.close(figure)

        monkeypatch.setattr(drawing, "save", save)
        names = {}
        for cell in json.loads((NOTEBOOKS / f"{name}.ipynb").read_text())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
                names["study"] = study
        return faults

    with matplotlib.rc_context():
        # The look is set on import, and is taken back after each test.
        importlib.reload(drawing)
        yield run


def overfull_boxes(folder):
    """Set every table across the page, and return LaTeX's complaints."""
    if not shutil.which("pdflatex"):
        pytest.skip("LaTeX is not installed")
    tables = [rf"\input{{{path.name}}}" for path in sorted(folder.glob("*.tex"))]
    (folder / "article.tex").write_text(ARTICLE % "\n\n".join(tables))
    command = ["pdflatex", "-interaction=nonstopmode", "article.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-3000:]
    return [line for line in done.stdout.splitlines() if line.startswith(r"Overfull \hbox")]


def test_every_notebook_is_listed_and_tells_its_story():
    listed = sorted({name for names in DRAWN.values() for name in names})
    assert listed == sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb"))
    for name in listed:
        cells = json.loads((NOTEBOOKS / f"{name}.ipynb").read_text())["cells"]
        assert [cell["cell_type"] for cell in cells].count("markdown") > 1, name


@pytest.mark.parametrize("reference", DRAWN)
def test_the_committed_results_are_drawn_within_their_canvas_and_page(reference, run, tmp_path):
    study = shutil.copytree(REFERENCES / reference, tmp_path / reference)
    assert {name: run(name, study) for name in DRAWN[reference]} == {
        x: [] for x in DRAWN[reference]
    }
    if reference == "demo":
        return
    drawn = list(study.glob("by_hand/table*.md"))
    assert drawn
    for table in drawn:
        assert table.read_text() == (study / table.name).read_text(), table.name
    assert overfull_boxes(study / "by_hand") == []


def test_so_are_a_users_many_methods_and_long_names(run, tmp_path):
    study = shutil.copytree(REFERENCES / "demo", tmp_path / "demo")
    labels = json.loads((study / "labels.json").read_text())
    added = [f"mine{number}" for number in range(7)]
    labels["methods"] |= {name: [f"{name} {LONG_NAME}", name] for name in added}
    (study / "labels.json").write_text(json.dumps(labels))
    titles = json.loads((study / "titles.json").read_text())
    (study / "titles.json").write_text(json.dumps(dict.fromkeys(titles, LONG_NAME)))
    for name in ("summary", "differences", "drift_summary", "ball_summary"):
        table = pd.read_csv(study / f"{name}.csv")
        copies = [table.query("method == 'nn'").assign(method=method) for method in added]
        pd.concat([table, *copies]).to_csv(study / f"{name}.csv", index=False)
    names = ["tables", "table2", "figure2", "robustness"]
    assert [fault for name in names for fault in run(name, study)] == []
    # No column can hold so long a word, but LaTeX must take every character.
    assert overfull_boxes(study / "by_hand")


def test_text_that_leaves_its_canvas_is_noticed(run):
    import drawing

    figure, (ax,) = drawing.panels(1, 1, 2, drawing.COLUMN)
    ax.set_title("wide " * 40)
    assert drawing.escaping_texts(figure) == ["wide " * 40]
    plt.close(figure)


def test_a_users_method_looks_like_none_of_ours(run, tmp_path):
    import style

    labels = json.loads((REFERENCES / "demo/labels.json").read_text())
    added = [f"mine{number}" for number in range(12)]
    labels["methods"] |= {name: [name, name] for name in added}
    (tmp_path / "labels.json").write_text(json.dumps(labels))
    looks = [style.Looks(tmp_path / "labels.json").line(name) for name in added]
    assert set(METHODS) <= set(style.LOOKS)
    colours, markers = zip(*style.LOOKS.values(), strict=True)
    assert {to_hex(look["color"]) for look in looks}.isdisjoint(map(to_hex, colours))
    assert len({look["marker"] for look in looks} - set(markers)) == len(added)
