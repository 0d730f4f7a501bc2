"""Reading folders of images with their classes and subjects, by one rule for every command."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..encoding.block import Block, find_columns
from ..encoding.cells import Cells, of_two_classes
from ..encoding.class_column import checked_labels
from ..encoding.classes import Classes
from ..encoding.encoder import Observations
from ..encoding.folder_classes import classes_by_name, guess_classes, subjects_in_subfolders
from ..encoding.learning import chosen_ids
from ..encoding.schema import Schema
from ..findings import Note, note, report, silence
from ..fitted import Fitted
from ..inputs.image_listing import FILE, FOLDER, Listing, listing
from ..inputs.images import embedded
from ..inputs.table_files import by_label, class_names
from ..samples.subjects import INDEPENDENT, IdSource, SubjectIds
from ..text import listed
from .common import class_of_all_rows, label_file

# What the column of folders is called where the folders are the classes, and so are no batches.
CLASS_COLUMN = "(class)"


class NewImages(NamedTuple):
    observations: Observations
    has_labels: bool


def image_cells(arguments: Namespace) -> tuple[list[Path], Cells]:
    """Return the training images, and the table of their classes and subjects."""
    paths = arguments.data
    images = listing(paths)
    block = _with_labels_file(images, arguments)
    if arguments.labels:
        found = by_label([block], arguments.label, arguments.classes)
    elif len(paths) == 2:
        names = class_names(paths, arguments.classes or [Path(x).resolve().name for x in paths])
        found = Classes(names, images.positions, notes=[], others=[])
    elif len(set(block.ids(FOLDER))) > 1:
        found = by_label([block], FOLDER, arguments.classes)
    else:
        raise ValueError("give a folder for each class, or --labels FILE and --label COLUMN")
    is_used = found.labels >= 0
    files = [file for file, used in zip(images.files, is_used, strict=True) if used]
    subject_ids = _subfolder_ids(images, arguments, is_used, by_folder=not arguments.labels)
    if not arguments.labels:
        block.names[1] = CLASS_COLUMN
    blocks, found = of_two_classes([block], found, arguments.null)
    are_folders = not arguments.labels
    return files, Cells(blocks, found, subject_ids=subject_ids, has_text_labels=are_folders)


def new_images(fitted: Fitted, arguments: Namespace) -> NewImages:
    """Read images for a saved detector."""
    encoder = fitted.encoder.with_backbone_at(arguments.backbone)
    schema = encoder.schema or Schema([])
    images = listing(arguments.data)
    block = _with_labels_file(images, arguments)

    @silence()
    def scores() -> Array:
        rows = [views[0] for views in embedded(encoder, images.files, with_changes=False)]
        return fitted.model.decision(np.array(rows))

    classes = list(map(str, fitted.classes))
    needs_both = arguments.command == "evaluate"
    if arguments.label is not None:
        labels: Array | None = checked_labels(
            block, arguments.label, classes, schema, arguments.classes
        )
    elif arguments.classes:
        labels = checked_labels(block, FOLDER, classes, schema, arguments.classes)
    else:
        labels = _labels_of_folders(
            images, classes, schema, arguments, None if needs_both else scores
        )
    has_labels = labels is not None
    if labels is None:
        if needs_both:
            raise ValueError(
                "give a folder for each class, choose among the folders with --classes H1 H2, or "
                "give --labels FILE and --label COLUMN"
            )
        labels = np.full(len(images.files), class_of_all_rows(arguments, classes))
    is_used = labels >= 0
    if not is_used.any():
        raise ValueError(f"{arguments.data[0]}: no image has the class {listed(classes)}; add some")
    if not is_used.all():
        note(f"skipped {np.sum(~is_used):,} image(s) without a label or of other classes")

    files = [file for file, used in zip(images.files, is_used, strict=True) if used]
    with_changes = has_labels and fitted.model.is_for_camera
    views = np.array(list(embedded(encoder, files, with_changes)))
    if arguments.group:
        find_columns(block.origin, block.names, [arguments.group])
    in_table = schema.ids(block.select(is_used), arguments.group)
    if in_table.source is IdSource.GUESS and len(set(in_table.values or ())) <= 2:
        # These names do not follow the pattern that told the training images' subjects.
        in_table = SubjectIds()
    by_folder = has_labels and arguments.label is None
    in_subfolders = _subfolder_ids(images, arguments, is_used, by_folder)
    subject_ids = chosen_ids(in_table, in_subfolders, is_named=bool(arguments.group))
    data = Observations(views[:, 0], labels[is_used], subject_ids, views if with_changes else None)
    return NewImages(data, has_labels)


def _labels_of_folders(
    images: Listing,
    classes: list[str],
    schema: Schema,
    arguments: Namespace,
    scores: Callable[[], Array] | None,
) -> Array | None:
    folders = images.block.ids(FOLDER)
    labels = classes_by_name(folders, classes, schema)
    if labels is not None:
        return labels
    if getattr(arguments, "all", None):
        return None
    is_ordered = len(arguments.data) == 2
    if is_ordered and len(set(folders)) == 1:
        folders = [arguments.data[position] for position in images.positions]
    guess = guess_classes(folders, classes, scores, is_ordered)
    if guess.remark:
        advice = "" if scores is None else "; if they are of one class, put them in one folder"
        report(Note("the folders' names are not those of the classes", names=guess.remark + advice))
    elif arguments.command == "adapt" and len(set(folders)) > 1:
        message = "these folders are taken as unlabelled"
        report(
            Note(
                message,
                names=listed(dict.fromkeys(folders), 4),
                advice="if they are two classes, say which with --classes H1 H2",
            )
        )
    return guess.labels


def _with_labels_file(images: Listing, arguments: Namespace) -> Block:
    joiner = label_file(arguments)
    if joiner is None:
        return images.block
    joiner.match_files(images.block, FILE, images.files)
    block = joiner.join(images.block)
    report(*joiner.notes())
    return block


def _subfolder_ids(
    images: Listing, arguments: Namespace, is_used: Array, by_folder: bool
) -> SubjectIds:
    if arguments.group or arguments.no_group:
        return INDEPENDENT
    # In a single folder, the first subfolders are the classes.
    has_class_subfolders = (
        by_folder and len(arguments.data) == 1 and len(set(images.block.ids(FOLDER))) > 1
    )
    first = 1 if has_class_subfolders else 0
    return subjects_in_subfolders(
        [images.subfolders[row][first:] for row in np.flatnonzero(is_used)]
    )
