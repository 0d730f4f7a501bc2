# The outputs of notebooks and summaries, with their places in Snakemake's report.


def figure(name, category, caption=None, several=False, **labels):
    """A figure as PNG, which the report shows, and as PDF. A notebook may draw ``several``."""
    png = report(
        f"{FIGURES}/{name}.png",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels=labels,
    )
    prefix = f"{name}_" if several else ""
    return {f"{prefix}png": png, f"{prefix}pdf": f"{FIGURES}/{name}.pdf"}


def table(name, category, title, caption=None):
    """A table in its three formats. The report has its numbers, and its notebook shows it."""
    numbers = report(
        f"{TABLES}/{name}.csv",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels={"item": title},
    )
    others = {f"{name}_{ending}": f"{TABLES}/{name}.{ending}" for ending in ("md", "tex")}
    return {f"{name}_csv": numbers, **others}


def for_each_comparison(figures={}, tables={}, endings=PLAN.endings):
    """These outputs once for each comparison, with its ending."""
    outputs = {}
    for ending, comparison in endings.items():
        category = comparison[0].upper() + comparison[1:]
        for name, title in figures.items():
            outputs |= figure(name + ending, category, name, several=True, item=title)
        for name, title in tables.items():
            outputs |= table(name + ending, category, title, name)
    return outputs


def overview_outputs(overview):
    outputs = for_each_comparison(overview.compared_figures, overview.compared_tables)
    for name, title in overview.tables.items():
        outputs |= table(name, overview.category, title)
    for name, title in overview.figures.items():
        outputs |= figure(name, overview.category, several=True, item=title)
    return outputs


def tidy(name, caption=None):
    return report(
        f"{TABLES}/{name}.csv",
        caption=f"../report/{caption or name}_rows.rst",
        category="Data behind the results",
        labels={"item": f"{name}.csv"},
    )


def tidy_inputs(*names):
    labels = {"titles": f"{WORK}/titles.json", "labels": f"{WORK}/labels.json"}
    return labels | {name: f"{TABLES}/{name}.csv" for name in names}


def executed(name):
    page = report(
        f"{OUT}/notebooks/{name}.html",
        caption="../report/notebook.rst",
        category="Executed notebooks",
        labels={"item": name},
    )
    record = f"{USAGE}/notebooks/{name}.json"
    return {"notebook": f"{OUT}/notebooks/{name}.ipynb", "page": page, "record": record}


def theory_figures():
    """Each figure whose experiments the study has."""
    outputs = {}
    for name in dict.fromkeys(PLAN.drawn_experiments.values()):
        outputs |= figure(name, "Theory", several=True, item=FIGURE_TITLES[name])
    return outputs
