"""Reading a folder of downloads that is kept as one archive."""

import tarfile
from pathlib import Path


def read_folder(archive: Path) -> dict[str, bytes]:
    """Return the content of each file in a tar.gz, in name order."""
    with tarfile.open(archive, "r|gz") as tar:
        files = {
            Path(member.name).name: stream.read()
            for member in tar
            if (stream := tar.extractfile(member) if member.isfile() else None)
        }
    return dict(sorted(files.items()))
