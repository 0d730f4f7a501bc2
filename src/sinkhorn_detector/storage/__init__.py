"""Saving and loading detectors."""

from .archive import read_header
from .pair import load, private_path, require_replaceable, save, what_was_saved

__all__ = ["load", "private_path", "read_header", "require_replaceable", "save", "what_was_saved"]
