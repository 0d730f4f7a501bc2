"""A table as Markdown, LaTeX and CSV. Text stays text in each."""

import html
import math
import re
import unicodedata
from pathlib import Path

import pandas as pd
from IPython.display import Markdown
from tabulate import tabulate

from sinkhorn_detector.cell_values import spreadsheet_safe

# pandas escapes only the first four entries here. The others would be misprinted, or stop LaTeX.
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
    "§": r"\S{}",
    "‡": r"\ddag{}",
    "–": "--",
    "ε": r"$\varepsilon$",
    "√": r"$\surd$",
    "α": r"$\alpha$",
    "δ": r"$\delta$",
    "→": r"$\to$",
    "…": r"\dots{}",
    '"': "''",
    "`": r"\`{}",
}
SHARED_ROWS = {
    "fixed": "All trials share their test rows, so intervals allow only for training, on: ",
    "resplit": "Trials split the same rows anew, and intervals are widened for that, on: ",
}
# A table is set in blocks of so many columns beside its first.
BLOCK_COLUMNS = 4
# About so many small characters fit across a page. A wider table wraps its long columns.
PAGE_CHARACTERS = 85
LONG_CELL = 12
WRAPPED_COLUMN = r">{\raggedright\arraybackslash}X"
FAILED = "failed"


class Bold(str):
    pass


def interval(mean, half_width, signed=False):
    if math.isnan(mean):
        return FAILED
    text = f"{mean:+z.3f}" if signed else f"{mean:z.3f}"
    return text if math.isnan(half_width) else f"{text} ± {half_width:.3f}"


def difference(mean, half_width):
    """Return a difference, in bold if its interval leaves out 0.

    A few trials may agree by chance, so an interval without width shows nothing.
    """
    text = interval(mean, half_width, signed=True)
    return Bold(text) if abs(mean) > half_width > 1e-9 else text


def _markdown(text):
    return re.sub(r"([\\`*_|\[\]$~])", r"\\\1", html.escape(text, quote=False))


def _latex_character(character):
    """LaTeX's usual fonts have the Latin letters, and any other character stands as its number."""
    if character in LATEX:
        return LATEX[character]
    letter, *accents = unicodedata.normalize("NFD", character)
    has_usual_accents = set(accents) <= set("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327")
    if (letter.isascii() and has_usual_accents) or character in "ßæÆøØœŒłŁ":
        return character
    return f"(U+{ord(character):04X})"


def _latex(text):
    return "".join(map(_latex_character, text))


def _cells(rows, escape, bold):
    def cell(value):
        text = escape(" ".join(str(value).split()))
        return bold % text if isinstance(value, Bold) else text

    return [[cell(value) for value in row] for row in rows]


def _blocks(rows):
    """Cut a wide table into narrow ones, which each repeat its first column."""
    count = len(rows[0]) - 1
    size = count if count <= BLOCK_COLUMNS + 1 else BLOCK_COLUMNS
    for start in range(1, max(count, 1) + 1, max(size, 1)):
        block = [[row[0], *row[start : start + size]] for row in rows]
        # A method that has nothing in these columns would only add a row of dashes.
        yield [row for row in block if set(row[1:]) != {"–"} or count <= size]


def _markdown_table(rows):
    cells = _cells(rows, _markdown, "**%s**")
    return tabulate(cells, "firstrow", "github", stralign=None, disable_numparse=True)


def _latex_table(rows):
    lengths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    is_wide = sum(lengths) + 2 * len(lengths) > PAGE_CHARACTERS and max(lengths) > LONG_CELL
    columns = "".join(WRAPPED_COLUMN if is_wide and x > LONG_CELL else "l" for x in lengths)
    header, *body = _cells(rows, _latex, r"\textbf{%s}")
    text = pd.DataFrame(body, columns=header).to_latex(index=False, column_format=columns)
    if is_wide:
        text = text.replace("{tabular}", r"{tabularx}{\linewidth}", 1)
        text = text.replace("{tabular}", "{tabularx}")
    return r"\noindent" + text.strip()


def write_table(outputs, name, rows, data, notes=()):
    """Write a table in every format, and return it for a notebook to show.

    ``rows`` starts with the header and is for reading; ``data`` holds the numbers for CSV.
    """
    blocks = list(_blocks(rows))
    markdown = "\n\n".join([*map(_markdown_table, blocks), *map(_markdown, notes)])
    latex = [r"% Needs booktabs and tabularx. It fits across a page in \footnotesize."]
    latex += [*map(_latex_table, blocks), *map(_latex, notes)]
    for suffix, text in {"md": markdown, "tex": "\n\n".join(latex)}.items():
        Path(outputs[f"{name}_{suffix}"]).write_text(text + "\n", encoding="utf-8")
    safe = data.map(lambda value: spreadsheet_safe(value) if isinstance(value, str) else value)
    safe.to_csv(outputs[f"{name}_csv"], index=False, float_format="%.6g")
    return Markdown(markdown)


def by_method(results, columns, label, cell):
    """Return a row for each method, with a cell for each of these data sets."""
    by_pair = {(row["dataset"], row["method"]): row for _, row in results.iterrows()}
    return [
        [
            label(method),
            *(cell(by_pair[x, method]) if (x, method) in by_pair else "–" for x in columns),
        ]
        for method in results["method"].unique()
    ]


def notes_on_test_rows(results, titles):
    shared = results[results["test_rows"].isin(SHARED_ROWS)].groupby("test_rows")["dataset"]
    return [SHARED_ROWS[kind] + ", ".join(map(titles.get, x.unique())) + "." for kind, x in shared]


def failure_mark(row):
    """Return the mark of a mean that leaves out fits which failed."""
    return " §" if row.get("failed_trials") and not math.isnan(row["max_error"]) else ""


def notes_on_failures(results, titles, label):
    """Count the fits that failed. They have no error rates, so no mean includes them."""
    if "failed_trials" not in results or not results["failed_trials"].any():
        return []
    failed = results[results["failed_trials"] > 0]
    # A trial that is tested under several conditions has a row for each.
    trials = [name for name in ("train_size", "per_class") if name in failed]
    by_size = failed.groupby(["method", "dataset", *trials], sort=False)["failed_trials"].max()
    counts = by_size.groupby(["method", "dataset"], sort=False).sum()
    listed = [f"{n} of {label(method)} on {titles[x]}" for (method, x), n in counts.items()]
    return [f"§ Means leave out the trials whose fit failed: {'; '.join(listed)}."]


def best_in_bold(value, others, best=min):
    """Return a number to three decimals, in bold if none of the others is better."""
    if value is None or math.isnan(value):
        return "–"
    is_best = round(value, 3) == round(best(x for x in others if not math.isnan(x)), 3)
    return (Bold if is_best else str)(f"{value:.3f}")
