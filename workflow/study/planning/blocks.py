"""Dividing a data set's trials among jobs.

Starting a job takes longer than most fits, so each job works on a *block* of trials. A block's name
lists its trials: ``n2-4_t0-9`` holds trials 0 to 9 at the training sizes 2 and 4.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

BLOCK_PATTERN = r"n\d[\w.+-]*"


class TrialKey(NamedTuple):
    size: int
    number: int
    # The share of the training labels that are flipped.
    flip: float = 0.0


def divide(
    trials: Collection[TrialKey], trials_per_job: int, joined_sizes: Iterable[Collection[int]]
) -> dict[str, list[TrialKey]]:
    """Return the trials of each block.

    A trial's block does not depend on the other sizes, so adding one leaves the others' blocks as
    they are. Each group of joined sizes shares its blocks, but only where all of them are wanted.
    """
    sizes = {trial.size for trial in trials}
    groups = [group for group in joined_sizes if sizes.issuperset(group)]
    blocks = defaultdict(list)
    for trial in sorted(trials):
        group = next((group for group in groups if trial.size in group), [trial.size])
        blocks[tuple(group), trial.number // trials_per_job, trial.flip].append(trial)
    return {_name(members): members for members in blocks.values()}


def _name(trials: list[TrialKey]) -> str:
    numbers = defaultdict(list)
    for trial in trials:
        numbers[trial.size].append(trial.number)
    sizes = defaultdict(list)
    for size, numbered in numbers.items():
        sizes[f"t{numbered[0]}-{numbered[-1]}"].append(str(size))
    name = "+".join(f"n{'-'.join(shared)}_{ending}" for ending, shared in sizes.items())
    return f"{name}_flip{trials[0].flip!r}" if trials[0].flip else name
