"""Timing suites. Each is a module here with ``run(settings, files)``, which yields table rows."""

SUITES = ("cvar_speed", "cvar_scaling", "hinge_speed", "exact_speed", "default_fit")
