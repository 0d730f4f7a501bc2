"""What every rule script does first: find the checkout's code, and log to the rule's log."""

import json
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]


class Tee:
    """Standard error, copied to the log: progress and a failure's cause belong on the screen."""

    def __init__(self, log):
        self._log, self._screen = log, sys.stderr

    def write(self, text):
        self._log.write(text)
        self._log.flush()
        return self._screen.write(text)

    def __getattr__(self, name):
        return getattr(self._screen, name)


def start(snakemake):
    """Returns the rule's settings."""
    sys.stderr = Tee(Path(snakemake.log[0]).open("w", encoding="utf-8"))  # noqa: SIM115
    return json.loads(snakemake.params.get("settings", "{}"))
