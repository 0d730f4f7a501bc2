"""Letting a caller share the convolutions of images between maps that have the same filters."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from ..arrays import Array

RowFunction = Callable[[Array], Array]
# A cache is given the arrays of a network, the function that they define, and the rows to map.
Cache = Callable[[Sequence[Array], RowFunction, Array], Array]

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
