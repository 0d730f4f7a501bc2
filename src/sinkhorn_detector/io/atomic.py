"""Writing a file so that it is either whole or untouched."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path


def has_contents(path: str | os.PathLike) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def not_ours(path: str | os.PathLike, kind: str) -> ValueError:
    """Return the error for a file that an output of this kind may not replace."""
    return ValueError(
        f"{os.fspath(path)}: it exists and is not {kind}; choose another name, or delete it"
    )


@contextmanager
def replacing(path: str | os.PathLike) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of ``path`` if the block ends without error."""
    with replacing_together([path]) as (scratch,):
        yield scratch


@contextmanager
def replacing_together(paths: Sequence[str | os.PathLike]) -> Iterator[list[Path]]:
    """Yield a scratch path for each. Either all take their places, or none does.

    The first file keeps the permissions of the one that it replaces.
    """
    targets = [Path(path).resolve() for path in paths]
    for path, target in zip(paths, targets, strict=True):
        if target.exists() and not target.is_file():
            raise OSError(f"{os.fspath(path)} is not an ordinary file; give a file name")
    scratches = [_beside(target, "part") for target in targets]
    try:
        yield scratches
        for scratch in scratches:
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
        if targets[0].exists():
            shutil.copymode(targets[0], scratches[0])
        _move_in(scratches, targets)
    finally:
        for scratch in scratches:
            scratch.unlink(missing_ok=True)


def _move_in(scratches: list[Path], targets: list[Path]) -> None:
    """Move the first file last, and undo the other moves if any fails."""
    backups = {target: _beside(target, "old") for target in targets[1:] if target.exists()}
    with ExitStack() as undo:
        for scratch, target in zip(scratches[1:], targets[1:], strict=True):
            if target in backups:
                target.rename(backups[target])
                undo.callback(backups[target].rename, target)
            scratch.replace(target)
            undo.callback(target.unlink)
        scratches[0].replace(targets[0])
        undo.pop_all()
    for backup in backups.values():
        backup.unlink()


def _beside(target: Path, kind: str) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}.{kind}{target.suffix}")
