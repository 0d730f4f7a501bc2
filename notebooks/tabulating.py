"""A table as Markdown, LaTeX, HTML and CSV. Text stays text in each."""

import html
import math
import re
from pathlib import Path

from IPython.display import HTML

from sinkhorn_detector.io.tables.cells import spreadsheet_safe

LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
    "–": "--",
    "ε": r"$\varepsilon$",
    "√": r"$\surd$",
}
PAGE = """<!doctype html><meta charset="utf-8"><style>
body {font: 15px system-ui, sans-serif; margin: 2em} table {border-collapse: collapse}
th, td {padding: .4em .8em; border-bottom: 1px solid #ccc; text-align: left}</style>"""


class Bold(str):
    pass


def interval(mean, half_width, signed=False):
    text = f"{mean:+.3f}" if signed else f"{mean:.3f}"
    return text if math.isnan(half_width) else f"{text} ± {half_width:.3f}"


def _markdown(text):
    return re.sub(r"([\\`*_|\[\]$~])", r"\\\1", html.escape(text, quote=False))


def _latex(text):
    return "".join(LATEX.get(character, character) for character in text)


def _cells(rows, escape, bold):
    def cell(value):
        text = escape(" ".join(str(value).split()))
        return bold % text if isinstance(value, Bold) else text

    return [[cell(value) for value in row] for row in rows]


def write_table(outputs, name, rows, data, notes=()):
    """Write a table in every format.

    ``rows`` starts with the header and is for reading; ``data`` holds the numbers for CSV.
    """
    header, *body = _cells(rows, _markdown, "**%s**")
    lines = ["| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *body)]
    markdown = "\n\n".join(["\n".join(lines), *map(_markdown, notes)])

    header, *body = (" & ".join(row) + r" \\" for row in _cells(rows, _latex, r"\textbf{%s}"))
    latex = ["% Needs booktabs.", r"\begin{tabular}{" + "l" * len(rows[0]) + "}", r"\toprule"]
    latex += [header, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"]
    latex += [rf"\par{{\footnotesize {_latex(note)}}}" for note in notes]

    header, *body = _cells(rows, html.escape, "<b>%s</b>")
    page = "<table><tr><th>" + "<th>".join(header)
    page += "".join("<tr><td>" + "<td>".join(row) for row in body) + "</table>"
    page += "".join(f"<p>{html.escape(note)}</p>" for note in notes)

    for suffix, text in {"md": markdown, "tex": "\n".join(latex), "html": PAGE + page}.items():
        Path(outputs[f"{name}_{suffix}"]).write_text(text + "\n", encoding="utf-8")
    safe = data.map(lambda value: spreadsheet_safe(value) if isinstance(value, str) else value)
    safe.to_csv(outputs[f"{name}_csv"], index=False, float_format="%.6g")
    return HTML(page)
