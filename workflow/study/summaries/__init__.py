"""Summaries of the errors.

Each module has ``summaries(tables, settings)``, which returns more tables by their names.
"""
