"""Figures from the literature, to stand beside ours."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from normbench.evaluation.comparison import Comparison
from normbench.evaluation.figures import NOTHING, percent
from normbench.evaluation.tables import Entry, Table


class Published(NamedTuple):
    dataset: str
    protocol: str
    system: str
    ours: str
    """The method that implements the same idea."""
    accuracy: float
    paper: str
    citation: str
    note: str


@cache
def published_figures() -> list[Published]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [
        Published(
            dataset=dataset,
            protocol=paper["protocol"],
            system=system["name"],
            ours=system["ours"],
            accuracy=round(accuracy / 100, 4),
            paper=paper["name"],
            citation=paper["citation"],
            note=paper["note"],
        )
        for paper in table["papers"]
        for system in paper["systems"]
        for dataset, accuracy in zip(paper["datasets"], system["accuracy"], strict=True)
    ]


def comparable(comparison: Comparison) -> list[Published]:
    """Those that were measured as this comparison was, on the benchmark's whole splits."""
    if comparison.folds or None not in comparison.sizes:
        return []
    setting = comparison.corpus.name, comparison.protocol.name
    return [figure for figure in published_figures() if figure[:2] == setting]


def why_none(comparison: Comparison) -> str:
    name = comparison.corpus.name
    protocols = {figure.protocol for figure in published_figures() if figure.dataset == name}
    if protocols:
        return (
            f"The published figures for {name} need --protocol {' or '.join(sorted(protocols))}, "
            "all the training data and no --folds."
        )
    known = dict.fromkeys(figure.dataset for figure in published_figures())
    return f"normbench holds no published figures for {name}, only for {', '.join(known)}."


def published_table(comparison: Comparison) -> Table:
    """Each of our methods beside its published counterpart; a method without one, the best."""
    figures = comparable(comparison)
    best = max(figures, key=lambda figure: figure.accuracy)
    verdicts = comparison.verdicts[None]

    def row(method: str, figure: Published, name: str) -> list[Entry]:
        theirs = Entry(percent(figure.accuracy, 1))
        if method not in verdicts:
            return [Entry(method), NOTHING, theirs, NOTHING, Entry(name)]
        ours = verdicts[method].value
        gain = Entry(f"{100 * (ours - figure.accuracy):+z.1f}")
        return [Entry(method), Entry(percent(ours, 1)), theirs, gain, Entry(name)]

    rows = [row(figure.ours, figure, f"{figure.system}, {figure.paper}") for figure in figures]
    counterparts = {figure.ours for figure in figures}
    rows += [
        row(method, best, f"the best: {best.system}, {best.paper}")
        for method in verdicts
        if method not in counterparts
    ]
    return Table(
        f"{comparison.corpus.name}, protocol {comparison.protocol.name}: "
        "accuracy in per cent beside published figures",
        ["method", "ours", "published", "difference", "system"],
        rows,
        notes=list(dict.fromkeys(text for one in figures for text in (one.citation, one.note))),
        name="published",
        subject=comparison.corpus.name,
    )
