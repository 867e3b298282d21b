"""The tables of docs/results.md. `compare` keeps its finished runs, so these can be interrupted."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import speed
from doc_tables import markdown, percent

import normbench
from normbench.evaluation.published import published_figures

BOLLMANN_SETS = (
    *("german-anselm", "german-ridges", "hungarian-hgds", "icelandic-icepahc", "portuguese-ps"),
    *("slovene-bohoric", "slovene-gaj", "spanish-ps", "swedish-gaw"),
)
ALL_SETS = ("english-kjv1611", "english-pulter", *BOLLMANN_SETS)
SETS_WITHOUT_PAIRS = ("english-pulter", "hungarian-hgds", "swedish-gaw")
PETTERSSON_SETS = {
    "hungarian-hgds": "Hungarian",
    "icelandic-icepahc": "Icelandic",
    "swedish-gaw": "Swedish",
}
EDITION_PAIRS = (
    ("english-kjv1611", "english-pulter"),
    ("hungarian-hgds", "hungarian-bibles"),
    ("icelandic-icepahc", "icelandic-sagas"),
)

Rows = dict[str, dict[str, Any]]


def measured(datasets: Sequence[str], methods: Sequence[str], **options: Any) -> dict[str, Rows]:
    """Each dataset's row for each method."""
    options = {"protocol": "bollmann2019", "resamples": 1000, **options}
    return {
        comparison.corpus.name: {row["method"]: row for row in comparison.to_dicts()}
        for comparison in normbench.compare_all(datasets, methods=methods, **options)
    }


def accuracies(datasets: Sequence[str], methods: Sequence[str], **options: Any) -> str:
    rows = [
        [f"`{name}`", *(percent(own[method]["accuracy"]) for method in methods)]
        for name, own in measured(datasets, methods, **options).items()
    ]
    return markdown(["Set", *map(heading, methods)], rows)


def heading(method: str) -> str:
    return "Unchanged" if method == "identity" else f"`{method}`"


def all_pairs() -> str:
    methods = ("identity", "filter", "smt", "hybrid")
    figures = {
        f"`{name}`": [
            *(own[method]["accuracy"] for method in methods),
            own["hybrid"]["unseen_accuracy"],
            own["hybrid"]["ece"],
        ]
        for name, own in measured(ALL_SETS, methods).items()
    }
    figures["Mean"] = list(map(fmean, zip(*figures.values(), strict=True)))
    rows = [
        [name, *(percent(rate, 2) for rate in rates[:-2]), *map(percent, rates[-2:])]
        for name, rates in figures.items()
    ]
    return markdown(["Set", *map(heading, methods), "On unseen words", "Calibration error"], rows)


def across_editions() -> str:
    """Run it before `all_pairs`, which then reuses its models' results."""
    rows = []
    for both in EDITION_PAIRS:
        crossed = measured(both, ["hybrid"], cross=True)
        untrained = measured(both, ["identity", "hybrid"], sizes=[0])
        for test, other in (both, both[::-1]):
            trained = crossed[f"{other} → {test}"]["hybrid"], crossed[test]["hybrid"]
            figures = (percent(row["accuracy"]) for row in (*untrained[test].values(), *trained))
            rows.append([f"`{test}`", f"`{other}`", *figures])
    headings = ["Test set", "The other set", "Unchanged", "No pairs", "The other's", "Its own"]
    return markdown(headings, rows, labels=2)


def beside_pettersson() -> str:
    methods = ("identity", "filter", "levenshtein", "filter+levenshtein", "smt", "hybrid")
    ours = measured(list(PETTERSSON_SETS), methods, protocol="pettersson2014")
    theirs = {
        (figure.dataset, figure.ours): f" ({percent(figure.accuracy)})"
        for figure in published_figures()
        if figure.protocol == "pettersson2014"
    }

    def cell(name: str, method: str) -> str:
        return percent(ours[name][method]["accuracy"]) + theirs.get((name, method), "")

    rows = [[f"`{method}`", *(cell(name, method) for name in ours)] for method in methods]
    return markdown(["Method", *PETTERSSON_SETS.values()], rows)


def thousand_pairs() -> str:
    methods = ("filter+levenshtein", "smt", "hybrid")
    return accuracies(BOLLMANN_SETS, methods, sizes=[1000], slices=5)


def no_pairs() -> str:
    return accuracies(SETS_WITHOUT_PAIRS, ("identity", "levenshtein", "hybrid"), sizes=[0])


def beside_peers() -> str:
    rows = []
    for dataset in ("swedish-gaw", "hungarian-hgds"):
        table = speed.race(dataset, list(speed.TOOLS))
        rows.append([f"**{table.title}**", *[""] * (len(table.headings) - 1)])
        rows += [[entry.text for entry in row] for row in table.rows]
    return markdown(speed.HEADINGS, rows)
