"""Sizes past which input is refused before memory is spent on it."""

MAX_ROWS = 2_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 200_000_000
# Of a file once it is decompressed, and of one line of text.
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_LINE_BYTES = 2**25
# Samples x draws x features: 4 GB of float64.
MAX_CLOUD_ENTRIES = 500_000_000
# Of an image, in all its pages.
MAX_PIXELS = 100_000_000
MAX_FEATURES = 5_000
# Squares of larger numbers would overflow.
LARGEST_NUMBER = 1e100


def check_size(origin: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large to fit on."""
    sizes = {"rows": rows, "columns": columns, "cells": rows * columns}
    for (unit, size), most in zip(sizes.items(), (MAX_ROWS, MAX_COLUMNS, MAX_CELLS), strict=True):
        if size > most:
            raise ValueError(
                f"{origin}: its {size:,} {unit} are over the limit of {most:,} {unit}; fit on fewer"
            )


def check_clouds(samples: int, draws: int, features: int) -> None:
    if features > MAX_FEATURES:
        raise ValueError(f"{features:,} features are over the limit of {MAX_FEATURES:,}; use fewer")
    if samples * draws * features > MAX_CLOUD_ENTRIES:
        raise ValueError(
            f"{samples:,} rows x {draws:,} draws x {features:,} features are over the limit of "
            f"{MAX_CLOUD_ENTRIES:,} numbers; use fewer draws, features or rows"
        )
