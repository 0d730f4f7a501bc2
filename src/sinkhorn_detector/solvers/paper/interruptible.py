"""Running a solver that heeds neither the clock nor Ctrl-C while it builds and factorises."""

import os
import re
import signal
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing import Pipe

from ...findings import ignoring_warnings_of
from ..base import Clock, Outcome


def last_in_time(outcomes: Iterator[Outcome], first: Outcome, clock: Clock) -> Outcome:
    """Return the last of ``outcomes`` that arrives before the deadline.

    They are computed in a child process, which is killed at the deadline.
    """
    receiver, sender = Pipe(duplex=False)
    # Python warns of forking beside other threads, none of whose locks the child needs.
    with ignoring_warnings_of(re.escape(__name__)):
        child = os.fork()
    if not child:
        try:
            for outcome in outcomes:
                sender.send(outcome)
        except Exception as error:
            sender.send(error)
        finally:
            os._exit(0)
    sender.close()
    try:
        with receiver, suppress(EOFError):
            while not clock.expired:
                if receiver.poll(min(clock.remaining, 1)):
                    if isinstance(answer := receiver.recv(), Exception):
                        raise answer
                    first = answer
        return first
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
