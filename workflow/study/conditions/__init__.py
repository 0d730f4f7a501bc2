"""Further test conditions, which are applied to saved detectors and so need no refit.

A module here has ``measure(decision, training, rows, labels, options, random)``, which yields
table rows. Its name is also that of its section in the config, and of its table.
"""
