"""The steps from a data set to tidy tables, in the order of the workflow's rules."""
