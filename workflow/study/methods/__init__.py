"""The methods. Each has a function ``fit(training, options, random) -> Classifier``.

``options`` holds the method's settings at one grid point, and its name under "method". A method
that is tuned also finds "in_fold", which says whether this fit is a fold's, and "tuned_share",
which is the share of its rows that the grid was searched on. Grid points that see the same fold
may leave work for each other in ``training.fits``.

``catalog`` lists the shipped methods. A user's own run through ``classifier``, ``own_function``
and ``own_solver``.
"""
