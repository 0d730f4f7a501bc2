"""Keeping the manual's tables equal to those of the references.

A page marks a table with ``<!-- reference: STUDY/FILE -->`` before it and ``<!-- end -->`` after.
It marks a figure with ``<!-- figure: STUDY/FILE -->``, since two studies may have one of that name.
"""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from ..committed import CHECKOUT, REFERENCES

BLOCK = re.compile(r"(<!-- reference: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def pages() -> list[Path]:
    return [*CHECKOUT.glob("*.md"), *sorted(CHECKOUT.glob("docs/*.md"))]


def tables_shown(reference: str) -> list[str]:
    """Return the names of this reference's tables that the pages show."""
    blocks = [block for page in pages() for block in BLOCK.findall(page.read_text("utf-8"))]
    paths = [path.partition("/") for _, path, _ in blocks]
    return [table for folder, _, table in paths if folder == reference]


def with_current_tables(text: str) -> str:
    def fill(block: re.Match[str]) -> str:
        table = (REFERENCES / block[2]).read_text(encoding="utf-8")
        return f"{block[1]}\n{table}\n{block[3]}"

    return BLOCK.sub(fill, text)


def renew(reference: str, figures: Sequence[Path]) -> None:
    """Renew the pages that show this reference's tables, and those figures that they show."""
    for page in pages():
        text = page.read_text(encoding="utf-8")
        if f"<!-- reference: {reference}/" in text:
            page.write_text(with_current_tables(text), encoding="utf-8")
        for figure in figures:
            if f"<!-- figure: {reference}/{figure.name} -->" in text:
                shutil.copyfile(figure, CHECKOUT / "docs/figures" / figure.name)
