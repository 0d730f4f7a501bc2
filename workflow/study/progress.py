"""Showing Snakemake's count of steps as one line. Any other news passes through."""

import re
import sys
import time
from collections.abc import Iterable
from typing import TextIO

ROUTINE = re.compile(r"Select jobs|Execute \d|Finished jobid|Touching output|\[\w{3} \w{3} ")
STEPS = re.compile(r"(\d+) of (\d+) steps")


def show_progress(lines: Iterable[str], screen: TextIO, in_place: bool) -> None:
    """Rewrite the line in place, or else repeat it at every tenth of the way."""
    start = time.monotonic()
    shown_tenths = 0
    is_open = False
    for line in lines:
        if steps := STEPS.match(line):
            done, total = map(int, steps.groups())
            text = f"{done} of {total} jobs done, after {(time.monotonic() - start) / 60:.0f} min"
            if in_place:
                screen.write(f"\r{text}")
            elif 10 * done // total > shown_tenths:
                screen.write(f"{text}\n")
            shown_tenths = 10 * done // total
            is_open = in_place
        elif not ROUTINE.match(line):
            screen.write(f"\n{line}" if is_open else line)
            is_open = False
        screen.flush()


if __name__ == "__main__":
    show_progress(sys.stdin, sys.stdout, in_place=sys.stdout.isatty())
