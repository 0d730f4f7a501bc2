"""The comparison that carries the verdicts, and the one that is a variation of it."""

# The paper's own grid and half split.
AS_PRINTED = "as printed"
# Cross-validation, in the same way for every method.
TUNED_ALIKE = "tuned alike"
THEORY = "theory"

BASELINES = ("nn", "wdro", "mmd")
# The name of each of the paper's methods, under each comparison.
JUDGED_METHODS = {
    comparison: {method + ending: method for method in ("exact", "cvar", *BASELINES)}
    for comparison, ending in ((AS_PRINTED, ""), (TUNED_ALIKE, "-tuned"))
}
