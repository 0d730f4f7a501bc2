"""Which class each folder of new images stands for, and which subject each subfolder."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..findings import Note, report
from ..guarantees.ranks import auc, auc_standard_error
from ..samples.sample import by_class
from ..samples.subjects import IdSource, SubjectIds, report_suspicion
from ..text import key, listed, shown
from .classes import REST, assign
from .column_roles import SUBJECT_NAME
from .design import LEAST_NAMED
from .schema import Schema

# The usual names of a sound class and of a faulty one.
SOUND = re.compile(r"ok|good|pass(ed)?|normal|healthy|controls?|sound|benign|neg(ative)?")
FAULTY = re.compile(
    r"ng|nok|not.?ok|bad|fail(ed)?|rejects?|defect(s|ive)?|fault(s|y)?|abnormal|anomal(y|ies|ous)"
    r"|disease(d)?|ill|cases?|malignant|tumou?r|pos(itive)?"
)
# Folders are two classes if their scores differ by more than chance gives this often, and this far.
BY_CHANCE = 0.01
CLEAR_AUC = 0.75


class FolderClasses(NamedTuple):
    """A label for each image, or None if all are of one class. -1 passes an image over."""

    labels: Array | None
    # How the folders were read, if their names do not say so.
    remark: str = ""


def classes_by_name(folders: Sequence[str], classes: Sequence[str], schema: Schema) -> Array | None:
    """Return the labels if every folder has the name of a class, as in training."""
    keys = [key(folder) for folder in folders]
    labels = assign(keys, classes, schema.by_rule)
    is_known = (labels >= 0) | np.isin(keys, schema.other_classes)
    # Any name at all belongs to "rest", so it takes the other class to show that names count.
    is_named = [label >= 0 and key(classes[label]) != REST for label in labels]
    if not (is_known.all() and any(is_named)):
        return None
    for image in np.flatnonzero(schema.unknown_in_rest(keys, labels, classes, classes))[:1]:
        raise ValueError(
            f"training never saw the folder {shown(folders[image])}, so it does not count as "
            f"{REST}; rename it, or list each class's folders with --classes A B,C"
        )
    return labels


def guess_classes(
    folders: Sequence[str],
    classes: Sequence[str],
    scores: Callable[[], Array] | None,
    is_ordered: bool,
) -> FolderClasses:
    """Decide whether folders with other names are two classes or one.

    Their names decide if they can. Otherwise they are two classes if the ``scores`` tell them
    apart, or if there are none to ask, as when the command needs two classes. ``is_ordered`` says
    that the user gave H1's folder first.
    """
    names = list(dict.fromkeys(folders))
    can_score = scores is not None
    if len(names) < 2 or (can_score and _are_numbered_alike(names)):
        return FolderClasses(None)
    suggested = [_side(name, classes) for name in names]
    sides = _side_of_every_folder(suggested, is_ordered, can_score)
    if sides is None:
        return FolderClasses(None)
    if is_ordered and len(names) == 2 and not _names_say_which_is_which(names, classes):
        sides = [0, 1]
    labels = np.array([sides[names.index(folder)] for folder in folders])

    if scores is not None and None in suggested:
        area = _clear_auc(scores(), labels)
        if area is None or (area < 0.5 and is_ordered):
            return FolderClasses(None)
        labels = labels if area > 0.5 else 1 - labels
    first, second = (listed(dict.fromkeys(np.array(folders)[labels == k].tolist())) for k in (0, 1))
    return FolderClasses(labels, f"{first} and {second} are taken as {listed(classes)}")


def _side_of_every_folder(
    suggested: list[int | None], is_ordered: bool, can_score: bool
) -> list[int] | None:
    """Complete the classes that the names suggest. Return None if they do not make two classes."""
    known = [side for side in suggested if side is not None]
    is_pair = len(suggested) == 2
    if not known:
        return [0, 1] if is_pair and (is_ordered or can_score) else None
    if len(known) < len(suggested):
        if len(set(known)) == 2:
            return None
        return [1 - known[0] if side is None else side for side in suggested]
    if len(set(known)) == 2:
        return known
    # All names suggest one class. The user's order overrules that where two classes are needed.
    return [0, 1] if is_pair and is_ordered and not can_score else None


def _names_say_which_is_which(folders: list[str], classes: Sequence[str]) -> bool:
    """Words such as "OK" point to a class only if the classes' own names have such a sense."""
    folder_keys = set(map(key, folders))
    return any(_is_faulty(name) is not None or key(name) in folder_keys for name in classes)


def _side(folder: str, classes: Sequence[str]) -> int | None:
    """Return the class that a folder's name suggests, if any."""
    exact = int(assign([key(folder)], classes, by_rule=True)[0])
    if exact >= 0 and key(classes[exact]) != REST:
        return exact
    words = set(re.findall(r"[^\W\d_]+", key(folder)))
    named = [k for k in (0, 1) if key(classes[k]) in words]
    if len(named) == 1 and not words & {"not", "non", "no"}:
        return named[0]
    # The null class is the sound one, unless the detector's own names say otherwise.
    is_swapped = _is_faulty(classes[0]) is True or _is_faulty(classes[1]) is False
    is_faulty = _is_faulty(folder)
    return None if is_faulty is None else int(is_faulty != is_swapped)


def _is_faulty(name: str) -> bool | None:
    word = re.sub(r"[\W\d_]+$", "", key(name))
    return True if FAULTY.fullmatch(word) else False if SOUND.fullmatch(word) else None


def _are_numbered_alike(names: list[str]) -> bool:
    """Return whether the names differ only in numbers, as days do. 0 and 1 may be classes."""
    digits = {re.sub(r"\D", "", name) for name in names}
    return len({re.sub(r"\d+", "", key(name)) for name in names}) == 1 and digits != {"0", "1"}


def _clear_auc(scores: Array, labels: Array) -> float | None:
    """Return the AUC if Mann and Whitney's test clearly tells the two sets of scores apart."""
    first, second = by_class(scores, labels)
    area = auc(first, second)
    gap = abs(area - 0.5)
    is_significant = ndtr(-gap / auc_standard_error(first, second)) < BY_CHANCE
    return area if gap >= CLEAR_AUC - 0.5 and is_significant else None


def subjects_in_subfolders(subfolders: Sequence[Sequence[str]]) -> SubjectIds:
    """Return the subjects that the folders between each image and its class suggest.

    Names such as "patient 7" say that they are subjects. Other subfolders may as well be kinds of
    a defect, so they are only a guess, and only if there are several and no image lies outside.
    """
    ids = [_subject_folder(parts) for parts in subfolders]
    if any(ids):
        message = "each subfolder that is named like a subject counts as one"
        report(Note(message, advice="--no-group overrules this"))
        return SubjectIds(ids, IdSource.HEADER)
    ids = ["/".join(parts) for parts in subfolders]
    if not all(ids) or not LEAST_NAMED <= len(set(ids)) < len(ids):
        return SubjectIds()
    report_suspicion(f"the images lie in {len(set(ids)):,} subfolders, which may be subjects")
    return SubjectIds(list(ids), IdSource.GUESS)


def _subject_folder(parts: Sequence[str]) -> str | None:
    """Return the first folder whose name is a word for a subject, and a number."""
    for part in map(key, parts):
        found = re.fullmatch(r"([^\W\d_]+)[\W_]*\w*\d\w*", part)
        if found and SUBJECT_NAME.fullmatch(found[1]):
            return part
    return None
