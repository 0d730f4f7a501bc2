"""The results that the README and the manual quote in prose are those of the references."""

import re

import pandas as pd
import pytest

from study.committed import CHECKOUT, REFERENCES
from study.reference.manual import BLOCK

# A figure in prose: a decimal, a percentage, or a time.
FIGURE = re.compile(r"\d+\.\d+|\d+%|\d+ minutes")
# Figures that are settings, and not results.
SETTINGS = {"95%", "5%", "0.3", "3.11", "3.12", "3.13"}


def cell(table, row, column):
    """The first number in a cell of a reference's Markdown table."""
    header = None
    for line in (REFERENCES / f"{table}.md").read_text().splitlines():
        cells = [text.strip() for text in line.strip("|").split("|")]
        # A wide table comes in blocks, each under its own header.
        header = (header or cells) if line else None
        if cells[0] == row and column in header:
            return float(re.search(r"-?\d+\.?\d*", cells[header.index(column)])[0])
    raise LookupError((table, row))


def minutes(study):
    """The study's processor time, to the nearest five minutes."""
    measured = cell(f"{study}/table_cost", "All jobs", "Processor time or size")
    return f"{5 * round(measured / 5)} minutes"


def decimals(count, *values):
    return {f"{value:.{count}f}" for value in values}


def on_cifar():
    findings = pd.read_csv(REFERENCES / "paper/findings.csv")
    cifar = findings.query("dataset == 'cifar10' and comparison == 'as printed'")
    return decimals(2, *cifar.set_index("role").loc[["sdro", "baseline"], "value"])


def readme():
    rivals = {
        "25 a class": "Random forest",
        "Class shift": "Extra trees, plain threshold",
        "Noise": "Logistic",
    }
    errors = [
        cell("real/table_comparison", method, column)
        for column, rival in rivals.items()
        for method in ("Our defaults", rival)
    ]
    return {*on_cifar(), minutes("paper"), *decimals(3, *errors)}


def paper():
    claims = pd.read_csv(REFERENCES / "paper/claims.csv").set_index("claim")
    readings = pd.read_csv(REFERENCES / "paper/claim_readings.csv")
    tuned = readings.query("comparison == 'tuned alike'").set_index("claim")
    assert tuned["verdict"].equals(claims.loc[tuned.index, "verdict"])
    worst = pd.read_csv(REFERENCES / "paper/theory/true_worst_case.csv").query("draws == 10")
    worst = worst.groupby(["epsilon", "radius"])["true"].mean().mean()
    regimes = pd.read_csv(REFERENCES / "paper/theory/regimes_summary.csv")
    assert (regimes["difference"] + regimes["difference_interval"]).min() >= 0
    losses = (table.loc["figure2-best", "ours"] for table in (claims, tuned))
    printed = str(claims.loc["table1-cifar10", "paper"])
    return {*on_cifar(), printed, *decimals(2, *losses, worst, regimes["difference"].max())}


def additions():
    datasets = ("CIFAR-10", "Harder HDGM")
    errors = (cell("additions/table1_ours", "SDRO CVaR", f"{x}, 50 rows") for x in datasets)
    return {minutes("additions"), *decimals(2, *errors)}


def real_tables():
    comparison = pd.read_csv(REFERENCES / "real/comparison.csv")
    trees = comparison[comparison["method"].str.contains("trees|forest|boosting")]
    small = trees.query("condition == 'own' and per_class <= 25")
    lead = small.groupby("per_class")["difference"].min().mean()
    excess = cell("real/table_bounds", "cross-validated", "Excess")
    rise = cell("one_off/table_stand_ins", "16 real tables", "Rise, with its 95% interval")
    return {minutes("real"), *decimals(2, lead), *decimals(1, excess), *decimals(3, rise)}


def new_site():
    def found(row, column="Other sites, 50% H2"):
        return cell("real/table_adaptation", row, column)

    told, rare = "adapt, told the prevalence", "Other sites, 10% H2"
    gains = found("as fitted") - found(told), found("as fitted", rare) - found(told, rare)
    wrong = max(found("adapt, told 0.1 more"), found("adapt, told 0.1 less")) - found(told)
    noticed = "predict notices a move"
    shares = found(noticed), found(noticed, "Own site, all tables")
    return {*decimals(2, *gains, wrong), *(f"{share:.0f}%" for share in shares)}


def images():
    summary = pd.read_csv(REFERENCES / "images/summary.csv")
    grey = summary.query("dataset == 'cifar01_grey' and condition == 'clean'")
    errors = grey.set_index("method").loc[["auto", "ntk-pixels"], "max_error"]
    plain, ball = (
        cell("images/table_images", row, "Worst of the camera's")
        for row in ("Ours, camera, radius 0", "Ours, camera")
    )
    return {minutes("images"), *decimals(3, *errors, plain - ball)}


PAGES = {
    "README.md": [readme],
    "docs/results-paper.md": [paper],
    "docs/results-additions.md": [additions],
    "docs/results.md": [real_tables, new_site, images],
    "docs/speed.md": [],
}


@pytest.mark.parametrize("page", PAGES)
def test_every_figure_in_prose_is_measured(page):
    text = BLOCK.sub("", (CHECKOUT / page).read_text())
    prose = " ".join(re.sub(r"```.*?```", "", text, flags=re.DOTALL).split())
    measured = {figure for figures in PAGES[page] for figure in figures()}
    assert set(FIGURE.findall(prose)) - SETTINGS - measured == set()


def test_the_readmes_console_shows_what_the_command_prints(tmp_path, capsys):
    from sinkhorn_detector.cli.main import main

    shown = re.search(r"```console.*?```", (CHECKOUT / "README.md").read_text(), re.DOTALL)
    data = str(CHECKOUT / "examples/pumps.csv")
    main(["fit", data, "--label", "state", "--null", "sound", "-o", str(tmp_path / "m")])
    wanted, printed = (
        list(map(float, re.findall(r"0\.\d+", text)))
        for text in (shown[0], capsys.readouterr().out)
    )
    # Another processor's rounding may tip a row or two.
    assert printed[: len(wanted)] == pytest.approx(wanted, abs=0.03)
