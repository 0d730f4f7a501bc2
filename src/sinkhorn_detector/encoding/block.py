"""Some rows of a table, as numbers and words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING, TableError
from ..findings import option
from ..text import key, listed, number_text, shown


@dataclass
class Block:
    """Rows of a table. Where ``numbers`` is NaN, the cell's text is in ``texts[column]``."""

    origin: str
    names: list[str]
    rows: Array
    numbers: Array
    texts: dict[int, Array] = field(default_factory=dict)
    # Columns as they were written, for ids whose leading zeros or last digits matter.
    verbatim: dict[int, Array] = field(default_factory=dict)
    # The decimal mark that the user gave, and the one that the file's plain numbers prove.
    given_mark: str | None = None
    file_mark: str | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def select(self, chosen: Array) -> "Block":
        return replace(
            self,
            rows=self.rows[chosen],
            numbers=self.numbers[chosen],
            texts={column: values[chosen] for column, values in self.texts.items()},
            verbatim={column: values[chosen] for column, values in self.verbatim.items()},
        )

    def cells(self, row: int) -> dict[int, str]:
        """Return the texts of one row that are not empty, by column."""
        return {column: texts[row] for column, texts in sorted(self.texts.items()) if texts[row]}

    def ids(self, name: str) -> list[str]:
        (column,) = find_columns(self.origin, self.names, [name])
        return self.written(column)

    def written(self, column: int) -> list[str]:
        return list(self.verbatim[column]) if column in self.verbatim else self.spellings(column)

    def spellings(self, column: int) -> list[str]:
        """Return every cell as text, with 1.0 written as 1."""
        texts = self.texts.get(column, [""] * len(self))
        return [
            text if number != number else number_text(number)
            for number, text in zip(self.numbers[:, column].tolist(), texts, strict=True)
        ]

    def words(self, column: int) -> Array:
        """Return which cells are neither numbers nor missing."""
        if column not in self.texts:
            return np.zeros(len(self), bool)
        return np.array([text.casefold() not in MISSING for text in self.texts[column]], bool)

    def whole_columns(self) -> Array:
        """Return which columns hold no fraction, as those of words and of ids do not."""
        return np.sum(np.floor(self.numbers) < self.numbers, axis=0) == 0

    def recode(self, column: int, code: float | str, text: str) -> None:
        """Put this text in the cells that hold a code."""
        if isinstance(code, float):
            is_code = self.numbers[:, column] == code
        else:
            is_code = np.array([cell.casefold() == code for cell in self.texts.get(column, ())])
        if is_code.any():
            self.numbers[is_code, column] = np.nan
            self.texts.setdefault(column, np.full(len(self), "", object))[is_code] = text

    def ambiguous_number(self, row: int, column: int, cell: object) -> TableError:
        advice = f"say which with {option('decimal')}"
        return self.fault(row, column, f"{shown(cell)} could be a decimal or thousands; {advice}")

    def fault(self, row: int, column: int, problem: str) -> TableError:
        return TableError(
            f"{self.origin}, row {self.rows[row]}, column {shown(self.names[column])}: {problem}"
        )


def joined(blocks: Sequence[Block]) -> Block:
    texts = {
        column: np.concatenate([b.texts.get(column, np.full(len(b), "", object)) for b in blocks])
        for column in {column for block in blocks for column in block.texts}
    }
    return replace(
        blocks[0],
        rows=np.concatenate([block.rows for block in blocks]),
        numbers=np.vstack([block.numbers for block in blocks]),
        texts=texts,
        verbatim={
            column: np.array([text for block in blocks for text in block.written(column)], object)
            for column in {column for block in blocks for column in block.verbatim}
        },
    )


def find_columns(origin: str, names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Return the positions by name, whatever the letter case and spacing."""
    keys = [key(name) for name in names]
    counts = Counter(keys)
    positions = {name: i for i, name in enumerate(keys)}
    if absent := [name for name in wanted if key(name) not in positions]:
        raise TableError(
            f"{origin}: it has no column {listed(absent)}; its columns are {listed(names, 12)}: "
            "add the column or correct the name"
        )
    if repeated := [name for name in wanted if counts[key(name)] > 1]:
        raise TableError(f"{origin}: two columns are called {shown(repeated[0])}; rename one")
    return [positions[key(name)] for name in wanted]
