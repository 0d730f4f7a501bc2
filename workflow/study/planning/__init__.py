"""From a checked config to the design, which is the table of jobs.

``plan`` has the data sets and methods, and ``cases`` their combinations. ``results`` says what each
case puts into the tables, and ``reuse`` which of that a reference stands in for. ``design`` makes
jobs of the rest, and ``tables`` has the params of the rules that join their results. None of them
looks at the results of earlier runs.
"""
