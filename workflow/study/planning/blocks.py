"""Dividing a data set's trials among jobs.

Starting a job takes longer than most fits, so each job works on a *block* of trials. Blocks that
an earlier run made are kept as they are, and only the trials that they lack form new blocks. A
block's name lists its trials: ``n2-4_t0-9`` holds trials 0 to 9 at the training sizes 2 and 4.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import groupby
from typing import NamedTuple, TypeVar

PART = r"n(\d+(?:-\d+)*)_t(\d+)-(\d+)(?:_flip([\d.e-]+))?"
BLOCK_PATTERN = r"n\d[\w.+-]*"
# This keeps a block's name within what file systems allow.
MOST_SIZES = 12

Item = TypeVar("Item", bound=Hashable)


class TrialKey(NamedTuple):
    size: int
    number: int
    # The share of the training labels that are flipped.
    flip: float = 0.0


def block_name(trials: Iterable[TrialKey]) -> str:
    numbers = defaultdict(list)
    for trial in sorted(trials):
        numbers[trial.flip, trial.size].append(trial.number)
    sizes = defaultdict(list)
    for (flip, size), numbered in sorted(numbers.items()):
        for first, last in _runs(numbered):
            sizes[f"_t{first}-{last}" + (f"_flip{flip!r}" if flip else "")].append(str(size))
    return "+".join(f"n{'-'.join(shared)}{ending}" for ending, shared in sizes.items())


def trials_of(block: str) -> list[TrialKey]:
    """Return the trials that a block's name lists, or none if it is not such a name."""
    trials = []
    for part in block.split("+"):
        if not (match := re.fullmatch(PART, part)):
            return []
        sizes, first, last, flip = match.groups()
        for size in sizes.split("-"):
            for number in range(int(first), int(last) + 1):
                trials.append(TrialKey(int(size), number, float(flip or 0)))
    return sorted(trials)


def _runs(numbers: list[int]) -> Iterable[tuple[int, int]]:
    """Yield the first and last of each run of consecutive numbers."""
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], members[-1]


def reuse(
    wanted: set[Item], existing: Mapping[str, Iterable[Item]]
) -> tuple[dict[str, set[Item]], set[Item]]:
    """Return what to take from each existing group, and the wanted items that none of them has."""
    useful = {name: wanted.intersection(items) for name, items in existing.items()}
    taken = {}
    missing = set(wanted)
    for name in sorted(useful, key=lambda name: (-len(useful[name]), name)):
        if items := useful[name] & missing:
            taken[name] = items
            missing -= items
    return taken, missing


def divide(
    wanted: set[TrialKey], existing: Iterable[str], trials_per_job: int
) -> dict[str, set[TrialKey]]:
    """Return the blocks that give the wanted trials, with the trials to take from each."""
    blocks, missing = reuse(wanted, {name: trials_of(name) for name in existing})
    sizes = sorted({trial.size for trial in missing})
    new = defaultdict(set)
    for trial in missing:
        new[sizes.index(trial.size) // MOST_SIZES, trial.number // trials_per_job].add(trial)
    blocks |= {block_name(trials): trials for trials in new.values()}
    return dict(sorted(blocks.items()))
