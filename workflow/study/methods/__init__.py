"""The methods. Each is one file here, with ``fit(training, options, random) -> Classifier``.

``options`` holds the method's settings at one grid point, and its name under "method".
``study.declarations`` says how a file declares a grid, several methods, or what it needs.
"""
