"""Means over the real tables of what the library's guarantees and adapting achieve."""

import pandas as pd

from .intervals import over_datasets


def guarantees(results: pd.DataFrame) -> pd.DataFrame:
    results = results.reindex(columns=results.columns.union(["undecided"], sort=False))
    excess = results[["bound1", "bound2"]].to_numpy() - results[["type1", "type2"]].to_numpy()
    larger_excess = results["bound"] - results["max_error"]
    is_bound = results["part"] == "bound"
    results = results.assign(
        power=1 - results["type2"],
        coverage=pd.Series((excess >= 0).all(axis=1)).where(is_bound),
        excess=excess.mean(axis=1),
        larger_coverage=(larger_excess >= 0).where(is_bound),
        larger_excess=larger_excess,
    )
    # Only the levels are told apart by these two.
    results.loc[results["part"] != "level", ["delta", "alpha"]] = None
    columns = ["type1", "type2", "power", "max_error", "undecided", "fresh", "moved"]
    columns += ["coverage", "excess", "larger_coverage", "larger_excess"]
    return over_datasets(results, ["part", "method", "delta", "alpha"], columns)


def refining(results: pd.DataFrame) -> pd.DataFrame:
    measures = ["certificate", "max_error"]
    by_table = results.groupby(["features", "refine", "dataset"], sort=False)[measures].mean()
    before, after = (by_table.xs(refine, level="refine") for refine in (False, True))
    tables = before.add_suffix("_before").join(after.add_suffix("_after"))
    is_higher = (after["certificate"] > before["certificate"] + 1e-9).groupby("features")
    means = tables.groupby("features", sort=False).mean()
    change = means.eval("certificate_after / certificate_before - 1")
    return means.assign(
        change=change, higher=is_higher.sum(), tables=is_higher.size()
    ).reset_index()


def adaptation(results: pd.DataFrame) -> pd.DataFrame:
    unlabelled = results.query("given == 'unlabelled'")
    cases = {}
    for condition, title in (("other", "Other sites"), ("own", "Own site")):
        for share in (0.5, 0.1):
            wanted = f"condition == '{condition}' and prevalence == {share} and has_sites"
            cases[f"{title}, {share:.0%} H2"] = unlabelled.query(wanted)
    ours = unlabelled[unlabelled["method"].str.contains("^adapt$|as fitted")]
    cases["Own site, all tables"] = ours.query("condition == 'own'")
    cases["Undeclared noise"] = ours.query("condition == 'noise'")
    cases["Other sites"] = results.query("given == 'labelled'")
    rows = pd.concat([rows.assign(case=case) for case, rows in cases.items()])
    return over_datasets(rows, ["given", "case", "method"], ["max_error", "noticed"])


SUMMARIES = {"guarantees": guarantees, "refining": refining, "adaptation": adaptation}
