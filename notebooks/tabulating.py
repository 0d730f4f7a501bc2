"""A table as Markdown, LaTeX, HTML and CSV. Text stays text in each."""

import html
import math
import re
import unicodedata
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
PAGE = """<!doctype html><meta charset="utf-8"><style>
body {font: 15px system-ui, sans-serif; margin: 2em}
table {border-collapse: collapse; margin-bottom: 1.5em}
th, td {padding: .4em .8em; border-bottom: 1px solid #ccc; text-align: left}</style>"""

SHARED_ROWS = {
    "fixed": "All trials share their test rows, so intervals allow only for training, on: ",
    "resplit": "Trials split the same rows anew, and intervals are widened for that, on: ",
}
# A table is set in blocks of so many columns beside its first, and in LaTeX of so many lines.
BLOCK_COLUMNS = 4
BLOCK_LINES = 30
# A word of more characters may break, after each piece.
LONGEST_WORD = 14
PIECE = 5
# The digits that fit across one column of a two-column article, and how much wider bold type is.
COLUMN_DIGITS = 57
BOLD_WIDTH = 1.15
# About so many small characters fit across that column.
LINE_CHARACTERS = 52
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


def _pieces(word):
    """Cut a word that no column could hold. LaTeX hyphenates the shorter ones where it must."""
    if len(word) <= LONGEST_WORD:
        return [word]
    return [word[start : start + PIECE] for start in range(0, len(word), PIECE)]


def _latex(text):
    def word(letters):
        pieces = ("".join(map(_latex_character, piece)) for piece in _pieces(letters))
        return r"\allowbreak{}".join(pieces)

    return " ".join(map(word, text.split(" ")))


def _least_width(column):
    """Return room for the column's longest word, in the width of a digit."""
    widths = [
        len(piece) * (BOLD_WIDTH if isinstance(cell, Bold) else 1)
        for cell in column
        for word in str(cell).split()
        for piece in _pieces(word)
    ]
    return max(widths, default=0) + 1.5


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
    header, *body = _cells(rows, _markdown, "**%s**")
    return "\n".join("| " + " | ".join(x) + " |" for x in (header, ["---"] * len(header), *body))


def _latex_tables(rows):
    """Yield tabulars that fill the line, in a column or across a page, and fit on that page."""
    lengths = [[len(str(cell)) for cell in row] for row in rows]
    least = [_least_width(column) for column in zip(*rows, strict=True)]
    spare = COLUMN_DIGITS - sum(least)
    if spare < 0 and len(least) > 2:
        middle = len(least) // 2 + len(least) % 2
        yield from _latex_tables([row[:middle] for row in rows])
        yield from _latex_tables([[row[0], *row[middle:]] for row in rows])
        return
    longest = [max(column) for column in zip(*lengths, strict=True)]
    needs = [x + max(spare, 0) * y / sum(longest) for x, y in zip(least, longest, strict=True)]
    shares = [round(0.999 * need / sum(needs), 4) for need in needs]
    columns = "".join(rf"p{{\dimexpr{share}\linewidth-2\tabcolsep}}" for share in shares)
    header, *body = (
        " & ".join(rf"\raggedright\hspace{{0pt}}{cell}" for cell in row) + r" \tabularnewline"
        for row in _cells(rows, _latex, r"\textbf{%s}")
    )
    parts, lines = [[]], 0
    for row, counts in zip(body, lengths[1:], strict=True):
        height = max(1 + x // (y * LINE_CHARACTERS) for x, y in zip(counts, shares, strict=True))
        if lines + height > BLOCK_LINES and parts[-1]:
            parts, lines = [*parts, []], 0
        parts[-1].append(row)
        lines += height
    for part in parts:
        opening = rf"\noindent\begin{{tabular}}{{{columns}}}"
        closing = r"\end{tabular}\par\medskip"
        yield "\n".join([opening, r"\toprule", header, r"\midrule", *part, r"\bottomrule", closing])


def _html_table(rows):
    header, *body = _cells(rows, html.escape, "<b>%s</b>")
    page = "<table><tr><th>" + "<th>".join(header)
    return page + "".join("<tr><td>" + "<td>".join(row) for row in body) + "</table>"


def write_table(outputs, name, rows, data, notes=()):
    """Write a table in every format.

    ``rows`` starts with the header and is for reading; ``data`` holds the numbers for CSV.
    """
    blocks = list(_blocks(rows))
    markdown = "\n\n".join([*map(_markdown_table, blocks), *map(_markdown, notes)])
    latex = ["% Needs booktabs.", r"\begingroup\scriptsize\setlength{\tabcolsep}{2pt}"]
    latex += [table for block in blocks for table in _latex_tables(block)]
    latex += [rf"{{\raggedright\noindent {_latex(note)}\par}}" for note in notes]
    latex.append(r"\endgroup")
    page = "".join(map(_html_table, blocks)) + "".join(f"<p>{html.escape(x)}</p>" for x in notes)
    for suffix, text in {"md": markdown, "tex": "\n".join(latex), "html": PAGE + page}.items():
        Path(outputs[f"{name}_{suffix}"]).write_text(text + "\n", encoding="utf-8")
    safe = data.map(lambda value: spreadsheet_safe(value) if isinstance(value, str) else value)
    safe.to_csv(outputs[f"{name}_csv"], index=False, float_format="%.6g")
    return HTML(page)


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
    listed = [f"{label(method)} on {titles[x]}, {n}" for (method, x), n in counts.items()]
    return [f"§ Means leave out the trials whose fit failed: {'; '.join(listed)}."]


def best_in_bold(value, others, best=min):
    """Return a number to three decimals, in bold if none of the others is better."""
    if value is None or math.isnan(value):
        return "–"
    is_best = round(value, 3) == round(best(x for x in others if not math.isnan(x)), 3)
    return (Bold if is_best else str)(f"{value:.3f}")
