"""Reading every table before any job starts, so that a mistake in the config costs no fit."""

import json
from contextlib import suppress
from pathlib import Path

from ..data.download import keep
from ..data.transfer import DownloadError
from . import settings
from .plan import DatasetPlan


def check_table(dataset: DatasetPlan, downloads: Path, stamp: Path) -> None:
    """Raise ValueError if the table is not as its config says.

    A file that cannot be had at once is left to its download job.
    """
    local = [Path(part) for part in dataset.parts if isinstance(part, str)]
    if not all(path.exists() for path in local):
        return
    first_trials = [trial for trial in dataset.trials if trial.number == 0]
    prepare_settings = settings.prepare(dataset, first_trials)
    state = prepare_settings + repr([path.stat().st_mtime_ns for path in local])
    if stamp.exists() and stamp.read_text() == state:
        return
    # Reading tables needs imports that a run with nothing to check can do without.
    from ..sampling.sites import check_sizes

    mirror = dataset.config.get("data_mirror")
    with suppress(DownloadError):
        files = [
            part if isinstance(part, str) else str(keep(part, downloads, mirror, patient=False)[0])
            for part in dataset.parts
        ]
        try:
            check_sizes(json.loads(prepare_settings), files)
        except ValueError as error:
            raise ValueError(f"data set {dataset.name}: {error}") from None
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(state)
