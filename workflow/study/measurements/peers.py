"""Peers that an environment may lack. Their rows then stay empty, and the tables say why."""

import logging
from functools import cache
from importlib.util import find_spec

logger = logging.getLogger(__name__)


@cache
def is_installed(module: str) -> bool:
    if not (found := find_spec(module) is not None):
        logger.warning(f"warning: the peer {module} is not installed, and has no results")
    return found
