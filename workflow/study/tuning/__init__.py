"""The one way in which a method is tuned, whatever its comparison.

``search`` cuts a training sample into folds. ``scoring`` fits grid points on them, ``choice`` ranks
the points, and ``refit`` fits the best one on the whole sample and sets its threshold.
"""
