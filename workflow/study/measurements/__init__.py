"""Measurements of the library's guarantees and of adapting, on the trials of real tables.

Each has ``measure(trial, tests, settings)``, which yields the table rows of one trial.
"""
