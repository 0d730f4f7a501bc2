"""The study behind the workflow's rules.

A trial passes through these packages in order: ``data``, ``sampling``, ``features``, ``tuning``
(which fits the ``methods``), ``testing``, and then ``summaries`` and ``claims``. Before any job
runs, ``config`` and ``planning`` say which jobs there are. Those two need only Snakemake installed.
"""
