"""The audit: every guarantee on every kind of ordinary data, where the truth is known."""

KINDS = (
    "continuous",
    "skewed",
    "rounded",
    "zero-inflated",
    "saturated",
    "yes-no",
    "missing-cells",
    "imbalanced",
    "pure-noise",
    "equal-subjects",
    "unequal-subjects",
    "imputed",
    "blank-rows",
    "projected-checklist",
    "sorted",
    "entered-twice",
    "rescanned",
    "split-replicates",
    "composed",
)
