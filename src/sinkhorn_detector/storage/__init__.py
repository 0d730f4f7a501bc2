"""Saving and loading detectors."""

from .archive import load, save

__all__ = ["load", "save"]
