"""Labels, and whatever else is known of each sample, in a file of their own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING, TableError
from ..encoding.block import Block, find_columns
from ..findings import Note
from ..io.tables.file_names import matching_entries
from ..reading import Options
from ..text import key, listed, shown, subject_key
from .table import open_table

MAX_CANDIDATES = 20


def _file_name(text: str) -> str:
    return PurePosixPath(key(text).replace("\\", "/")).name


# Ways to compare ids, the strictest first: as written, as numbers, and as names of files.
SPELLINGS: tuple[Callable[[str], str], ...] = (
    key,
    subject_key,
    _file_name,
    lambda text: (
        _file_name(text).rpartition(".")[0] if text[-1:].isalpha() and "." in text else key(text)
    ),
)


class LabelFile:
    """Joins its columns to blocks of measurements, by the column of ids that both share."""

    def __init__(self, path: str, label: str, id_column: str | None, options: Options) -> None:
        verbatim = (*options.verbatim, *filter(None, [id_column]))
        label_options = Options((label,), decimal=options.decimal, verbatim=verbatim, whole=True)
        with open_table(path, label_options) as table:
            table.require([label])
            self._block = table.read()
        self._folder = Path(path).parent
        self._label = label
        self._id = id_column
        self._places: dict[str, int] = {}
        self._used: set[int] = set()
        self._unmatched: list[str] = []
        # Once a block is joined: its column of ids, and the columns that it was given.
        self.id_column = ""
        self.added = list[str]()

    def match_files(self, block: Block, column: str, files: Sequence[Path]) -> None:
        """Prepare to join images by their paths, if a column names any. ``block`` lists them."""
        candidates = [
            (ids, matching_entries(files, ids, self._folder))
            for ids in self._candidates(self._block).values()
        ]
        ids, matches = max(
            candidates, key=lambda pair: len({x[0] for x in pair[1] if x}), default=([], [])
        )
        has_namesakes = {file.name for file in files} & {_file_name(text) for text in ids}
        if not any(matches) and has_namesakes:
            raise TableError(
                f"{self._block.origin}: it names files in other folders than {block.origin}; "
                "correct its paths"
            )
        if not any(matches):
            return
        (label_position,) = find_columns(self._block.origin, self._block.names, [self._label])
        labels = self._block.spellings(label_position)
        first_of: dict[int, str] = {}
        for name, match in zip(block.ids(column), matches, strict=True):
            if len({key(labels[row]) for row in match}) > 1:
                rows = " and ".join(str(self._block.rows[row]) for row in match[:2])
                raise TableError(
                    f"{self._block.origin}, rows {rows}: {shown(name)} has two labels; keep one, "
                    "or write the paths in full"
                )
            if match and first_of.setdefault(match[0], name) != name:
                raise TableError(
                    f"{self._block.origin}: it cannot tell {shown(first_of[match[0]])} from "
                    f"{shown(name)}; write the ids in full"
                )
        self._places = {name: row for row, name in first_of.items()}
        self._spell: Callable[[str], str] = str
        self._ids = ids
        self.id_column = column

    def join(self, block: Block) -> Block:
        if not self.id_column:
            self._find_ids(block)
        ids = block.ids(self.id_column)
        places = np.array([self._places.get(self._spell(text), -1) for text in ids], int)
        self._used.update(places.tolist())
        self._unmatched += [text for text, place in zip(ids, places, strict=True) if place < 0]
        # The label file has the last word on the label.
        names = [f"{x} (data)" if key(x) == key(self._label) else x for x in block.names]
        other = self._block
        taken = set(map(key, names))
        added = [i for i, name in enumerate(other.names) if key(name) not in taken]
        self.added = [*(other.names[i] for i in added), *(set(names) - set(block.names))]

        def joined(mine: dict[int, Array], theirs: dict[int, Array]) -> dict[int, Array]:
            new = {len(names) + i: theirs[c] for i, c in enumerate(added) if c in theirs}
            return mine | {c: np.where(places < 0, "", texts[places]) for c, texts in new.items()}

        numbers = np.where(places[:, None] < 0, np.nan, other.numbers[places][:, added])
        return replace(
            block,
            origin=f"{block.origin} joined with {other.origin}",
            names=[*names, *(other.names[i] for i in added)],
            numbers=np.hstack([block.numbers, numbers]),
            texts=joined(block.texts, other.texts),
            verbatim=joined(block.verbatim, other.verbatim),
        )

    def notes(self) -> list[Note]:
        origin = self._block.origin
        spare = [self._ids[place] for place in sorted(self._named_rows() - self._used)]
        notes = [Note(f"joined {origin} by {shown(self.id_column)}")]
        if unmatched := self._unmatched:
            notes.append(
                Note(f"{origin} has no row for {len(unmatched):,} id(s)", names=listed(unmatched))
            )
        if spare:
            notes.append(
                Note(
                    f"the data have no row for {len(spare):,} id(s) of {origin}",
                    names=listed(spare),
                )
            )
        return notes

    def _named_rows(self) -> set[int]:
        """Return the first row of each id."""
        rows = reversed(list(enumerate(self._ids)))
        return set({self._spell(x): row for row, x in rows if key(x) not in MISSING}.values())

    def _candidates(self, block: Block) -> dict[str, list[str]]:
        if self._id is not None and key(self._id) in map(key, block.names):
            return {self._id: block.ids(self._id)}
        names = [x for x, ok in zip(block.names, block.whole_columns(), strict=True) if ok]
        return {x: block.ids(x) for x in names[:MAX_CANDIDATES] if key(x) != key(self._label)}

    def _find_ids(self, block: Block) -> None:
        """Find the pair of columns that share the most ids. Numbers must share their name too."""
        other = self._block
        found = []
        for name, mine in self._candidates(block).items():
            for their_name, theirs in self._candidates(other).items():
                is_named = key(name) == key(their_name) or key(self._id) in map(
                    key, (name, their_name)
                )
                for rank, spell in enumerate(SPELLINGS):
                    known = set(map(spell, theirs)) - MISSING
                    shared = known & set(map(spell, mine))
                    is_text = any(not text.isdigit() for text in shared) or name == "file"
                    if len(known) == len(set(map(key, theirs)) - MISSING) and (is_named or is_text):
                        found.append((len(shared), is_named, -rank, name, their_name))
        count, _, rank, name, their_name = max(found, default=(0, False, 0, "", ""))
        if not count:
            raise TableError(
                f"{other.origin}: none of its columns holds the ids of {block.origin}; give both "
                "a column of ids under one name"
            )
        self.id_column = name
        self._spell = SPELLINGS[-rank]
        self._ids = other.ids(their_name)
        self._index(other.spellings(*find_columns(other.origin, other.names, [self._label])))
        self._refuse_namesakes(block.ids(name))

    def _index(self, labels: Sequence[str]) -> None:
        for row, text in enumerate(self._ids):
            if key(text) not in MISSING:
                first = self._places.setdefault(self._spell(text), row)
                if key(labels[first]) != key(labels[row]):
                    raise TableError(
                        f"{self._block.origin}, rows {self._block.rows[first]} and "
                        f"{self._block.rows[row]}: {shown(text)} has two labels; keep one, or name "
                        "the column of ids with --id"
                    )

    def _refuse_namesakes(self, ids: list[str]) -> None:
        first: dict[str, str] = {}
        for text in ids:
            if key(other := first.setdefault(self._spell(text), text)) != key(text):
                raise TableError(
                    f"{self._block.origin}: it cannot tell {shown(other)} from {shown(text)}; "
                    "write the ids in full"
                )
