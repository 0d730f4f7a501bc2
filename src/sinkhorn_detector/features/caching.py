"""Letting a caller share the convolutions of images between maps that have the same filters."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from ..arrays import Array

RowFunction = Callable[[Array], Array]


class Cache(Protocol):
    # The time that the results which were looked up had taken to compute.
    saved_seconds: float

    def __call__(self, network: Sequence[Array], function: RowFunction, rows: Array) -> Array:
        """Return ``function(rows)``, where the network's arrays define the function."""


_CACHE: ContextVar[Cache | None] = ContextVar("cache", default=None)


@contextmanager
def using_cache(cache: Cache) -> Iterator[None]:
    """Send this thread's convolutions through the cache, until the block ends."""
    token = _CACHE.set(cache)
    try:
        yield
    finally:
        _CACHE.reset(token)


def through_cache(network: Sequence[Array], function: RowFunction, rows: Array) -> Array:
    """Return ``function(rows)``, from the caller's cache if there is one."""
    cache = _CACHE.get()
    return function(rows) if cache is None else cache(network, function, rows)


def clock() -> float:
    """Return the seconds of processor time that would have passed without the cache.

    Fits are timed by it, so that a time depends neither on which fit came first, nor on a stall.
    """
    cache = _CACHE.get()
    return time.process_time() + (0.0 if cache is None else cache.saved_seconds)
