"""Arguments and exit codes. Nothing heavy is imported until a command runs."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ..findings import sorted_remarks, worded_for_the_command
from ..text import printable
from .flags import CONFIDENCE, COUNT, NOT_NEGATIVE, PREVALENCE, SHARE, add_settings

PROGRAM = "sinkhorn-detector"
EXAMPLES = f"""examples:
  {PROGRAM} fit data.csv --label group -o model.skd --report report.html
  {PROGRAM} fit healthy.xlsx ill.xlsx -o model.skd
  {PROGRAM} fit good/ bad/ -o model.skd
  {PROGRAM} predict model.skd new.csv > decisions.csv
  {PROGRAM} evaluate model.skd test.csv --label group --report validation.html
  {PROGRAM} adapt model.skd new_site.csv -o there.skd
  {PROGRAM} calibrate model.skd controls.csv --all healthy --alpha 0.1 -o here.skd
  {PROGRAM} show model.skd
  {PROGRAM} certify model.skd --json"""
DATA_HELP = (
    "a table (CSV, a workbook, Parquet, Stata, ARFF, npy, ...), - for standard input, or images"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)}; see `{self.prog} --help`\n")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files")
    group.add_argument(
        "--sheet", help="Read this sheet of a workbook (default: its only sheet of data)."
    )
    group.add_argument(
        "--no-header",
        action="store_true",
        help="Read the first row as data, and call the columns x1, x2 and so on (default: off).",
    )
    group.add_argument(
        "--transpose",
        action=argparse.BooleanOptionalAction,
        help="Read each column as a sample (default: each row is one).",
    )
    add_settings(group, "reading")


def _add_level(parser: argparse.ArgumentParser) -> None:
    add_settings(parser.add_argument_group("a level, in place of balanced errors"), "level")


def _add_labels(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("labels and subjects")
    group.add_argument(
        "--label",
        metavar="COLUMN",
        help="Take the classes from this column (default: from the files or folders).",
    )
    group.add_argument(
        "--labels",
        metavar="FILE",
        help="Take that column from this second table (default: from the data).",
    )
    group.add_argument(
        "--id",
        nargs=1,
        metavar="COLUMN",
        help="Join the second table by this column (default: the one that matches).",
    )
    group.add_argument(
        "--no-group",
        action="store_true",
        help="Take all rows as independent (default: look for subjects).",
    )
    group.add_argument(
        "--group",
        metavar="COLUMN",
        help="Take each row's subject from this column (default: look for one).",
    )


def _add_bounds(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("bounds on new data")
    group.add_argument(
        "--prevalence",
        type=SHARE,
        help="Add predictive values at this share of H2 (default: none).",
    )
    group.add_argument(
        "--bound-radius",
        type=NOT_NEGATIVE,
        metavar="R",
        help="Also bound the errors over balls of this radius (default: only after a fit with "
        "--drift).",
    )
    group.add_argument(
        "--tolerate",
        type=SHARE,
        metavar="ERROR",
        help="Find the drift at which an error rate may pass this one (default: off).",
    )


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--confidence",
        type=CONFIDENCE,
        default=0.95,
        help="Give intervals and bounds at this confidence (default: 0.95).",
    )
    parser.add_argument("--json", action="store_true", help="Print JSON (default: text).")


def _add_fit(fit: argparse.ArgumentParser) -> None:
    fit.add_argument("data", nargs="+", metavar="DATA", help=f"{DATA_HELP}; or two, H1's first")
    fit.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="MODEL",
        help="Save the detector in this file (required).",
    )
    _add_output(fit)
    data = fit.add_argument_group("classes and columns")
    data.add_argument(
        "--classes",
        nargs=2,
        metavar=("H1", "H2"),
        help="Choose two classes of many, such as 'mild,severe', '>=6' or 'rest', or name "
        "those of two files (default: the two that there are).",
    )
    data.add_argument(
        "--sheets",
        nargs=2,
        metavar=("H1", "H2"),
        help="Read each class from a sheet of its own (default: off).",
    )
    data.add_argument(
        "--site",
        metavar="COLUMN",
        help="Take each row's site from this column, and leave each site out in turn (default:"
        " no sites).",
    )
    add_settings(data, "null")
    add_settings(data, "columns")
    title = "settings (those not given are chosen from the data)"
    add_settings(fit.add_argument_group(title), "fit")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=PROGRAM,
        description="Tell two conditions apart from a few samples, with bounds on both error "
        "rates on new and drifted data.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="Print the version.")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    fit, predict, certify, evaluate, calibrate, adapt, show = (
        commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, text in (
            ("fit", "fit a detector, estimate its errors, certify it and save it"),
            ("predict", "write a decision and a score (positive for H2) for each row"),
            ("certify", "bound both error rates over the Sinkhorn balls around the training rows"),
            ("evaluate", "measure and bound both error rates on labelled rows"),
            ("calibrate", "set the threshold and p-values from rows of a new site"),
            ("adapt", "fit again for a new site, from its rows with or without labels"),
            ("show", "describe a saved detector: its classes, columns, level and errors"),
        )
    )
    _add_fit(fit)
    fit.set_defaults(score_all=False)
    for command in (predict, certify, evaluate, calibrate, adapt, show):
        command.add_argument("model", metavar="MODEL", help="a saved detector")
    for command in (predict, evaluate, calibrate, adapt):
        command.add_argument("data", nargs="+", metavar="DATA", help=DATA_HELP)
    predict.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="Write to this csv, tsv, xlsx, parquet or json file (default: standard output).",
    )
    predict.add_argument(
        "--json", action="store_true", help="Write a line of JSON for each row (default: CSV)."
    )
    certify.add_argument(
        "--draws",
        type=COUNT,
        metavar="N",
        help="Draw this many points around each row; more give a tighter bound (default: chosen).",
    )
    for command in (certify, evaluate, calibrate, adapt, show):
        _add_output(command)
    predict.add_argument(
        "--p-values", action="store_true", help="Add each row's p-value under H1 (default: off)."
    )
    predict.add_argument(
        "--explain",
        action="store_true",
        help="Add the columns that move each row's score most, and by how much (default: off).",
    )
    predict.add_argument(
        "--novelty",
        type=SHARE,
        metavar="LEVEL",
        help="Mark the rows that are like neither class, and at most about this share of "
        "ordinary ones (default: off).",
    )
    predict.add_argument(
        "--id",
        nargs="+",
        action="extend",
        default=[],
        metavar="COLUMN",
        help="Copy these columns to the output (default: none).",
    )
    adapt.add_argument(
        "--prevalence",
        type=PREVALENCE,
        help="State the share of H2 in these rows, from 0 to 1 (default: unknown).",
    )
    adapt.set_defaults(bound_radius=None, tolerate=None)
    show.set_defaults(bound_radius=None, tolerate=None, prevalence=None)
    for command in (calibrate, adapt):
        command.add_argument(
            "-o",
            "--output",
            required=True,
            metavar="MODEL",
            help="Save the detector in this file (required).",
        )
    for command in (fit, evaluate, calibrate, adapt):
        command.add_argument(
            "--report",
            metavar="FILE.html",
            help="Also write a report, as one page of HTML (default: none).",
        )
        command.add_argument(
            "--show-rows",
            action="store_true",
            help="Let the report show images, rows, ids and the names of images (default: none).",
        )
        _add_labels(command)
    for command in (evaluate, calibrate, adapt):
        command.add_argument(
            "--classes",
            nargs=2,
            metavar=("H1", "H2"),
            help="Take these labels or folders as the two classes, written as for fit (default: "
            "the detector's own).",
        )
        add_settings(command, "null")
    calibrate.add_argument(
        "--all",
        metavar="CLASS",
        help="State that all rows are of this class (default: they need labels).",
    )
    for command in (predict, evaluate, calibrate, adapt):
        add_settings(command, "scoring")
    for command in (fit, calibrate, adapt):
        _add_level(command)
    for command in (fit, evaluate, calibrate):
        _add_bounds(command)
    for command in (fit, predict, evaluate, calibrate, adapt):
        _add_reading(command)
    return parser


def _fail(message: object, code: int = 1) -> int:
    print("error:", *printable(str(message)).split(), file=sys.stderr)
    return code


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if arguments.version:
        print(import_module("importlib.metadata").version(PROGRAM))
        return 0
    if arguments.command is None:
        parser.error("give a command: fit, predict, certify, evaluate, calibrate, adapt or show")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        command = import_module(f".{arguments.command}", __package__)
        # Remarks wait until the work is done, so that a fault is the only line.
        with warnings.catch_warnings(record=True) as arguments.remarks, worded_for_the_command():
            warnings.simplefilter("always", UserWarning)
            command.run(arguments)
        for kind, texts in sorted_remarks(arguments.remarks).items():
            for text in texts:
                print(f"{kind[:-1]}:", printable(text), file=sys.stderr)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(
            f"{error.filename}: {error.strerror}; check the path" if error.filename else error
        )
    except (ValueError, RuntimeError) as error:
        # A missing package is the fault to name, even where it made a file seem damaged.
        cause = error.__cause__
        return _fail(cause if cause and isinstance(cause.__context__, ImportError) else error)
    except MemoryError:
        return _fail("out of memory; use fewer rows, draws or features")
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return 0
