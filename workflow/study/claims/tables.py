"""The tables of verdicts: one row for each claim, and one for each of its readings."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from .verdicts import MEASURED, MISS, NOT_REPRODUCED, NOT_TESTABLE, REPRODUCED, ClaimResult

COLUMNS = ["claim", "where", "statement", "comparison", "paper", "measure", "ours", "low", "high"]
COLUMNS += ["requirement", "trials", "test_rows", "verdict", "survives_correction", "readings"]
COLUMNS += ["holds_under", "share_reaching", "sizes", "idle_share", "vacuous_share", "hardware"]
COLUMNS += ["least", "most"]
READING_COLUMNS = ["claim", "comparison", "reading", "measure", "ours", "low", "high"]
READING_COLUMNS += ["requirement", "trials", "verdict", "is_variation", "sizes", "least", "most"]
# The parts of the paper, in the order of the table.
PARTS = ["Figure 1", "Figure 2", "Table 1", "Proposition 1", "Proposition 3", "Theorem 1"]
PARTS += ["Remark 2", "Section III", "Proposition 4", "Proposition 5", "Section IV"]


def verdict_tables(results: Iterable[ClaimResult]) -> dict[str, pd.DataFrame]:
    by_claim = defaultdict(list)
    for result in results:
        by_claim[result.claim].append(result)
    # The other readings count only where the main one has a verdict.
    judged = [results for results in by_claim.values() if not results[0].reading]
    judged.sort(key=lambda results: PARTS.index(results[0].where))
    # Bonferroni's correction shares the chance of a miss among all verdicts that could be decided.
    decidable = [x for x in judged if x[0].verdict() not in (MEASURED, NOT_TESTABLE)]
    corrected_miss = MISS / max(len(decidable), 1)
    claims = []
    for main, *others in judged:
        row = main.row()
        if main.verdict() in (REPRODUCED, NOT_REPRODUCED):
            row["survives_correction"] = main.verdict(corrected_miss) == main.verdict()
        if main.verdict() not in (MEASURED, NOT_TESTABLE):
            readings = [main, *(other for other in others if not other.is_variation)]
            row |= {"readings": len(readings), "holds_under": _holds_under(readings)}
        claims.append(row)
    details = [result.row() for results in judged if len(results) > 1 for result in results]
    return {
        "claims": pd.DataFrame(claims, columns=COLUMNS),
        "claim_readings": pd.DataFrame(details, columns=READING_COLUMNS),
    }


def _holds_under(readings: list[ClaimResult]) -> str:
    holds = [reading.verdict() == REPRODUCED for reading in readings]
    if all(holds):
        return "all"
    return "some" if any(holds) else "none"
