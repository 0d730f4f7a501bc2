"""The two comparisons of the paper's protocol, which no figure or table mixes."""

# The paper's own grid and half split.
AS_PRINTED = "as printed"
# Cross-validation, in the same way for every method. Methods that tune themselves are shown here.
TUNED_ALIKE = "tuned alike"
