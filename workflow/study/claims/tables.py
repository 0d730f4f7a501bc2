"""The tables of verdicts: one row for each claim, and one for each of its readings."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from .verdicts import MISS, NOT_REPRODUCED, REPRODUCED, ClaimResult

COLUMNS = ["claim", "where", "statement", "comparison", "paper", "measure", "ours", "low", "high"]
COLUMNS += ["requirement", "trials", "test_rows", "verdict", "survives_correction", "readings"]
COLUMNS += ["holds_under", "share_reaching", "sizes", "least", "most"]
READING_COLUMNS = ["claim", "comparison", "reading", "measure", "ours", "low", "high"]
READING_COLUMNS += ["requirement", "trials", "verdict", "least", "most"]


def verdict_tables(results: Iterable[ClaimResult]) -> dict[str, pd.DataFrame]:
    by_claim = defaultdict(list)
    for result in results:
        by_claim[result.claim, result.comparison].append(result)
    # A reading is a variation of a verdict, so it counts only where the main reading has one.
    judged = [readings for readings in by_claim.values() if not readings[0].reading]
    # Bonferroni's correction shares the chance of a miss among all verdicts that could be decided.
    corrected_miss = MISS / max(sum(readings[0].testable for readings in judged), 1)
    claims = []
    for readings in judged:
        main = readings[0]
        row = main.row()
        if main.verdict() in (REPRODUCED, NOT_REPRODUCED):
            row["survives_correction"] = main.verdict(corrected_miss) == main.verdict()
        if main.testable:
            row |= {"readings": len(readings), "holds_under": _holds_under(readings)}
        claims.append(row)
    variations = [x.row() for readings in judged if len(readings) > 1 for x in readings]
    return {
        "claims": pd.DataFrame(claims, columns=COLUMNS),
        "claim_readings": pd.DataFrame(variations, columns=READING_COLUMNS),
    }


def _holds_under(readings: list[ClaimResult]) -> str:
    holds = [reading.verdict() == REPRODUCED for reading in readings]
    if all(holds):
        return "all"
    return "some" if any(holds) else "none"
