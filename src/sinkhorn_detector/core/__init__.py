"""The sampled problem, its worst-case risk, and the fitted detector."""
