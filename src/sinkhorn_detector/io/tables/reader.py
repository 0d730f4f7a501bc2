"""Opening a table of any supported format. Every fault in it is told with the file's name."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from ...cell_values import TableError
from ...reading import Options, RawBlock
from ...text import tidy
from .formats import open_source
from .source import TableSource
from .unpacking import plain_file

# What the libraries raise on a damaged file; pyarrow's errors derive from ValueError and OSError.
DAMAGE = (ValueError, LookupError, EOFError, struct.error, zipfile.BadZipFile, zlib.error)


@contextmanager
def open_cells(path: str, options: Options) -> Iterator[tuple[str, TableSource]]:
    """Yield what to call the file in a message, and its raw cells."""
    origin = "standard input" if path == "-" else path

    def blocks() -> Iterator[RawBlock]:
        with _blamed_on(origin):
            yield from source.blocks

    with ExitStack() as stack:
        with _blamed_on(origin):
            source = open_source(plain_file(path, options.whole, stack), options, stack)
        yield origin, replace(source, blocks=blocks())


@contextmanager
def _blamed_on(origin: str) -> Iterator[None]:
    try:
        yield
    except TableError as error:
        raise TableError(f"{origin}: {error}") from None
    except UnicodeError:
        problem = "part of it is damaged, or in another encoding; save it as CSV UTF-8"
        raise TableError(f"{origin}: {problem}") from None
    except (OSError, *DAMAGE) as error:
        if isinstance(error, OSError) and error.strerror:
            raise TableError(f"{origin}: {error.strerror}; check the file's name") from None
        if "pickle" in str(error) or "Python objects" in str(error):
            problem = "it holds Python objects, which are not read; save numbers or strings"
        else:
            problem = f"it is damaged or cut off ({tidy(error)[:80]}); save it again"
        raise TableError(f"{origin}: {problem}") from None
