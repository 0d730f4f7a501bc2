"""A table in a file, read in blocks of numbers and words."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..arrays import Array
from ..cell_values import TableError, parse
from ..encoding.block import Block, find_columns, joined
from ..encoding.parser import Parser
from ..encoding.stray_rows import StrayRows
from ..io.tables.reader import open_cells
from ..io.tables.source import TableSource
from ..limits import check_size
from ..reading import Options
from ..text import key, listed


class Table:
    """An open file, to be read once."""

    def __init__(self, origin: str, source: TableSource, options: Options) -> None:
        self.origin = origin
        self.source = source
        self.stray = StrayRows()
        self._parser = Parser(origin, source.names, options, source.usual_mark)
        self.names = self._parser.names

    def require(self, names: Sequence[str]) -> None:
        """Check that the table has these columns, with a hint if it is laid out another way."""
        try:
            find_columns(self.origin, self.names, names)
        except TableError as error:
            absent = set(map(key, names)) - set(map(key, self.names))
            if absent and absent <= set(map(key, self.source.first_column)):
                raise TableError(
                    f"{self.origin}: it looks transposed, as {listed(sorted(absent))} starts a row "
                    "and no column; give --transpose"
                ) from None
            numbers = sum(isinstance(parse(name, "."), float) for name in self.names)
            if absent and 2 * numbers >= len(self.names):
                raise TableError(f"{error}. If its first row is data, give --no-header") from None
            raise

    def blocks(self) -> Iterator[tuple[Block, Array]]:
        """Yield all rows under the header, and which of them are samples."""
        for block in map(self._parser.block, self.source.blocks):
            yield block, self.stray.samples(block)

    def read(self) -> Block:
        """Return all the samples, if the table is within the limits."""
        check_size(self.origin, self.source.most_rows, len(self.names))
        blocks = []
        total = 0
        for block, samples in self.blocks():
            blocks.append(block if samples.all() else block.select(samples))
            total += len(blocks[-1])
            check_size(self.origin, total, len(self.names))
        if not total:
            raise TableError(f"{self.origin}: it has no rows of data; add some below the header")
        return joined(blocks)


@contextmanager
def open_table(path: str | os.PathLike, options: Options) -> Iterator[Table]:
    with open_cells(os.fspath(path), options) as (origin, source):
        yield Table(origin, source, options)
