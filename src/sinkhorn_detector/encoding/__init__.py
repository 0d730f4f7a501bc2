"""Turning cells and images into rows of numbers, and checking them on the way."""
