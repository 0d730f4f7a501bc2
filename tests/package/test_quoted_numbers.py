"""The results that the README and the manual quote in prose are those of the references."""

import re

import pandas as pd
import pytest

from study.committed import CHECKOUT, REFERENCES
from study.reference.manual import BLOCK

# A figure in prose: a decimal, a percentage, or a time.
FIGURE = re.compile(r"\d+\.\d+|\d+%|\d+ (?:minutes|GB)")
# Figures that are settings or names, and not results.
SETTINGS = re.compile(
    r"95%|Python 3\.11, 3\.12 or 3\.13|(level|levels are|errors at|off by|radius =|noise of) 0\.\d+"
    r"|or 0\.3 at 10|promise 85%|at 5% over|cover of 90%|ε = 0\.\d+( and [\d.]+)?|gap of 0\.0001"
    r"|under 0\.3 s|margin 0\.01"
)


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
    return 5 * round(cell(f"{study}/table_cost", "All jobs", "Processor time or size") / 5)


def paper_pages():
    findings = pd.read_csv(REFERENCES / "paper/findings.csv")
    cifar = findings.query("dataset == 'cifar10' and comparison == 'as printed'")
    sdro, best = cifar.set_index("role").loc[["sdro", "baseline"], "value"]
    claims = pd.read_csv(REFERENCES / "paper/claims.csv").set_index("claim")
    readings = pd.read_csv(REFERENCES / "paper/claim_readings.csv")
    tuned = readings.query("comparison == 'tuned alike'").set_index("claim")
    assert tuned["verdict"].equals(claims.loc[tuned.index, "verdict"])
    worst = pd.read_csv(REFERENCES / "paper/theory/true_worst_case.csv").query("draws == 10")
    worst = worst.groupby(["epsilon", "radius"])["true"].mean().mean()
    regimes = pd.read_csv(REFERENCES / "paper/theory/regimes_summary.csv")
    assert (regimes["difference"] + regimes["difference_interval"]).min() >= 0
    forest = cell("real/table_comparison", "Random forest", "25 a class")

    def ours(column):
        return cell("real/table_comparison", "Our defaults", column)

    def added(dataset):
        return cell("additions/table1_ours", "SDRO CVaR", f"{dataset}, 50 rows")

    trees = cell("real/table_comparison", "Extra trees, plain threshold", "Class shift")
    logistic = cell("real/table_comparison", "Logistic", "Noise")
    return {
        "README.md": [
            f"it errs {sdro:.2f} on CIFAR-10, and the best of its baselines {best:.2f}",
            f"about {minutes('paper')} minutes of processor time",
            f"averages {ours('25 a class'):.2f}, and the forest's {forest:.2f}",
            f"its larger error is {ours('Class shift'):.2f}, and theirs {trees:.2f}",
            f"with {ours('Noise'):.2f} against {logistic:.2f}",
        ],
        "docs/results-additions.md": [
            f"about {minutes('additions')} minutes",
            f"errs {added('CIFAR-10'):.2f} on CIFAR-10 and {added('Harder HDGM'):.2f} on",
        ],
        "docs/results-paper.md": [
            f"it errs {sdro:.2f} on CIFAR-10",
            f"prints {claims.loc['table1-cifar10', 'paper']}",
            f"the best baseline errs {best:.2f}",
            f"by {claims.loc['figure2-best', 'ours']:.2f} as printed",
            f"and by {tuned.loc['figure2-best', 'ours']:.2f} when",
            f"averages {worst:.2f}",
            f"by up to {regimes['difference'].max():.2f}",
        ],
    }


def real_pages():
    def gain(first, second, column):
        return cell("real/table_adaptation", first, column) - cell(
            "real/table_adaptation", second, column
        )

    told = "adapt, told the prevalence"
    even, rare = "Other sites, 50% H2", "Other sites, 10% H2"
    wrong = [gain("adapt, told 0.1 more", told, even), gain("adapt, told 0.1 less", told, even)]
    noticed = cell("real/table_adaptation", "predict notices a move", even)
    at_home = cell("real/table_adaptation", "predict notices a move", "Own site, all tables")
    comparison = pd.read_csv(REFERENCES / "real/comparison.csv")
    trees = comparison[comparison["method"].str.contains("trees|forest|boosting")]
    small = trees.query("condition == 'own' and per_class <= 25")
    lead = small.groupby("per_class")["difference"].min().mean()
    excess = cell("real/table_bounds", "cross-validated", "Excess")
    return {
        "docs/results-tables.md": [
            f"at 10 and 25 rows are about {lead:.2f}",
            f"about {minutes('real')} minutes of processor time",
        ],
        "docs/results-sites.md": [
            f"falls by {gain('as fitted', told, even):.2f} where half",
            f"by {gain('as fitted', told, rare):.2f} where a tenth",
            f"costs up to {max(wrong):.2f}",
            f"{noticed:.0f}% of other sites' files, and under {at_home + 1:.0f}% of those",
        ],
        "docs/results-guarantees.md": [f"about {excess:.1f} above the errors"],
    }


def image_pages():
    summary = pd.read_csv(REFERENCES / "images/summary.csv")
    grey = summary.query("dataset == 'cifar01_grey' and condition == 'clean'")
    network, pixels = grey.set_index("method").loc[["auto", "ntk-pixels"], "max_error"]
    plain, ball = (
        cell("images/table_images", row, "Worst of the camera's")
        for row in ("Ours, camera, radius 0", "Ours, camera")
    )
    return {
        "docs/results-images.md": [
            f"is {network:.3f} with it and {pixels:.3f} without",
            f"It gains {plain - ball:.3f} under",
        ],
        "docs/results.md": [],
        "docs/speed.md": [],
    }


@pytest.mark.parametrize("pages", [paper_pages, real_pages, image_pages])
def test_every_figure_in_prose_is_checked(pages):
    for page, quotes in pages().items():
        text = BLOCK.sub("", (CHECKOUT / page).read_text())
        prose = " ".join(re.sub(r"```.*?```", "", text, flags=re.DOTALL).split())
        for quote in quotes:
            assert quote in prose, page
            prose = prose.replace(quote, "")
        assert FIGURE.findall(SETTINGS.sub("", prose)) == [], page


def test_the_readmes_console_shows_what_the_command_prints(tmp_path, capsys):
    from sinkhorn_detector.cli.main import main

    shown = re.search(
        r"\nWhat to expect.*?\n\.\.\.", (CHECKOUT / "README.md").read_text(), re.DOTALL
    )
    data = str(CHECKOUT / "examples/pumps.csv")
    main(["fit", data, "--label", "state", "--null", "sound", "-o", str(tmp_path / "m")])
    wanted, printed = (
        list(map(float, re.findall(r"0\.\d+", text)))
        for text in (shown[0], capsys.readouterr().out)
    )
    # Another processor's rounding may tip a row or two.
    assert printed[: len(wanted)] == pytest.approx(wanted, abs=0.03)
