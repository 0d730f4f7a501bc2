"""Peers that an environment may lack. Their rows then stay empty, and the tables say why."""

import sys
from functools import cache
from importlib.util import find_spec


@cache
def is_installed(module: str) -> bool:
    if not (found := find_spec(module) is not None):
        print(f"warning: the peer {module} is not installed, and has no results", file=sys.stderr)
    return found
