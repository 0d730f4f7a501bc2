"""Saving and loading detectors."""

from .archive import earlier_detector, load, save

# Whoever saves a detector is told this.
HOLDS_ROWS = "the file holds the training rows, so share it only as you would share them"

__all__ = ["HOLDS_ROWS", "earlier_detector", "load", "save"]
