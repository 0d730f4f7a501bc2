"""Writing a file so that it is either whole or untouched."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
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
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise OSError(f"{path} is not an ordinary file; give a file name")
    scratch = target.with_name(f".{secrets.token_hex(6)}.part{target.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
