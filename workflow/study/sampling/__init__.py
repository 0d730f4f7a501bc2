"""How each protocol draws its trials. A module here has two functions.

- ``draws(settings, files)`` yields a ``Draw`` for each of the job's trials.
- ``conditions(trial, tests, settings)`` yields the rows that a fitted method is tested on.
"""
