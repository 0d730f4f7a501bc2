"""Which jobs a config asks for, and all that each of them depends on.

Each function in ``trial_jobs`` and ``table_jobs`` is named after a rule, takes that rule's
wildcards, and returns its ``Job``. None of them looks at earlier results.
"""
