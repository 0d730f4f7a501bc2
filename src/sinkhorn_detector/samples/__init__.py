"""Labelled rows of numbers, and which of them belong to one subject."""
