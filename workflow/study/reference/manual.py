"""Keeping the manual's tables equal to those of the references.

A page marks a table with ``<!-- reference: STUDY/FILE -->`` before it and ``<!-- end -->`` after.
"""

import re
from pathlib import Path

from . import CHECKOUT, REFERENCES

BLOCK = re.compile(r"(<!-- reference: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def pages() -> list[Path]:
    return [*CHECKOUT.glob("*.md"), *sorted(CHECKOUT.glob("docs/*.md"))]


def with_current_tables(text: str) -> str:
    def fill(block: re.Match[str]) -> str:
        table = (REFERENCES / block[2]).read_text(encoding="utf-8")
        return f"{block[1]}\n{table}\n{block[3]}"

    return BLOCK.sub(fill, text)
