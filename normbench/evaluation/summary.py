"""Comparisons as rows and as tables, whatever format they are then written in."""

from collections.abc import Mapping, Sequence
from typing import Any

from normbench.core.pairs import count_tokens
from normbench.evaluation.comparison import Comparison, Size
from normbench.evaluation.figures import INTERVAL, NOTHING, interval, legend, marked, percent
from normbench.evaluation.means import Means
from normbench.evaluation.scoreboard import Row
from normbench.evaluation.significance import FEWEST_ITEMS, Verdict
from normbench.evaluation.tables import Entry, Table

_REUSED = "†"
_TABLED_THRESHOLDS = (0.0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)


def all_rows(means: Means) -> list[dict[str, Any]]:
    """Every comparison's rows, each with its method's mean over the language and over all."""
    languages = {comparison: group for group in means.languages for comparison in group}

    def mean(scope: str, group: tuple[Comparison, ...], row: Row) -> dict[str, Any]:
        verdict = means.verdicts(group, row["size"]).get(row["method"])
        low, high = (verdict and verdict.intervals.get("accuracy")) or (None, None)
        return {
            f"{scope}_accuracy": verdict and verdict.value,
            f"{scope}_accuracy_low": low,
            f"{scope}_accuracy_high": high,
            f"{scope}_winner": verdict is not None and verdict.standing == "winner",
        }

    return [
        row | mean("language", languages[comparison], row) | mean("mean", means.all, row)
        for comparison in means.all
        for row in comparison.to_dicts()
    ]


def tables_of(comparison: Comparison, coverage: bool) -> list[Table]:
    """The learning curve if there is one, then every measure at the largest size."""
    curve = [_curve_table(comparison)] if len(comparison.sizes) > 1 else []
    thresholds = [coverage_table(comparison)] if coverage else []
    return [*curve, _measures_table(comparison), *thresholds]


def overview_tables(means: Means) -> list[Table]:
    """Accuracy by dataset, by language where one has several, and over all; then the mean curve."""
    lines: list[tuple[str, Mapping[str, Verdict]]] = []

    def add_mean(label: str, group: tuple[Comparison, ...]) -> None:
        sizes = {comparison.sizes[-1] for comparison in group}
        if len(group) > 1 and len(sizes) == 1:
            lines.append((f"{label}, mean of {len(group)}", means.verdicts(group, sizes.pop())))

    for group in means.languages:
        lines += [(title_of(each), each.verdicts[each.sizes[-1]]) for each in group]
        add_mean(group[0].language, group)
    if len(means.languages) > 1:
        add_mean("all", means.all)
    tables = [_accuracy_table(means.all, "means", "Accuracy", "dataset", lines)]
    curve = [(size_name(size), means.verdicts(means.all, size)) for size in means.all[0].sizes]
    curve = [(size, verdicts) for size, verdicts in curve if verdicts]
    if len(means.all) > 1 and len(curve) > 1:
        title = f"Mean accuracy on {len(means.all)} datasets by training tokens,"
        tables.append(_accuracy_table(means.all, "mean-curve", title, "tokens", curve))
    return tables


def _accuracy_table(
    comparisons: Sequence[Comparison],
    name: str,
    title: str,
    heading: str,
    lines: Sequence[tuple[str, Mapping[str, Verdict]]],
) -> Table:
    methods = list(dict.fromkeys(method for each in comparisons for method in each.methods))

    def entry(verdict: Verdict | None) -> Entry:
        return marked(percent(verdict.value), verdict.standing) if verdict else NOTHING

    standings = [verdict.standing for _, verdicts in lines for verdict in verdicts.values()]
    protocols = ", ".join(dict.fromkeys(each.protocol.name for each in comparisons))
    return Table(
        f"{title} in per cent, protocol {protocols}",
        [heading, *methods],
        [[Entry(label), *(entry(verdicts.get(m)) for m in methods)] for label, verdicts in lines],
        corpus_notes(comparisons),
        legend(standings, comparisons[0].resampling),
        name=name,
    )


def corpus_notes(comparisons: Sequence[Comparison]) -> list[str]:
    """Each note once, after the names of the datasets that carry it."""
    carriers: dict[str, dict[str, None]] = {}
    for corpus in (comparison.corpus for comparison in comparisons if comparison.corpus.note):
        carriers.setdefault(corpus.note, {})[corpus.tested_on] = None
    return [f"{', '.join(names)}: {note}" for note, names in carriers.items()]


def title_of(comparison: Comparison) -> str:
    size = comparison.sizes[-1]
    return comparison.corpus.name + ("" if size is None else f" at {size:,} tokens")


def size_name(size: Size) -> str:
    return "all" if size is None else f"{size:,}"


def largest_rows(comparison: Comparison) -> list[dict[str, Any]]:
    return [row for row in comparison.to_dicts() if row["size"] == comparison.sizes[-1]]


def _measures_table(comparison: Comparison) -> Table:
    rows = largest_rows(comparison)
    own = "pettersson_" if comparison.protocol.pettersson_measures else ""
    coarse = {"P": f"{own}precision", "R": f"{own}recall", "F1": f"{own}f1"}
    coarse |= {"seen": "seen_accuracy", "unseen": "unseen_accuracy", "ECE": "ece"}
    spread = _spread_note(rows)

    def entries(row: Row) -> list[Entry]:
        mark = _REUSED if row["reused"] else ""
        return [
            Entry(row["method"]),
            _accuracy(row),
            interval(row, "accuracy", 1),
            Entry(percent(row["cer"])),
            *(Entry(percent(row[key], 1)) for key in coarse.values()),
            Entry(_seconds(row["train_seconds"])),
            Entry(_seconds(row["normalise_seconds"]), mark),
        ]

    notes = [
        "Rates in per cent; train and run in seconds."
        + (" P, R and F1 as Pettersson et al. count them." if own else ""),
        *spread,
        *legend([row["standing"] for row in rows], comparison.resampling),
        *_blocks_note(rows),
        *_failure_notes(rows),
    ]
    if any(row["reused"] for row in rows):
        notes.append(f"{_REUSED} Predictions and times reused from an earlier run.")
    return Table(
        f"{title_of(comparison)} ({comparison.language}), protocol {comparison.protocol.name}",
        ["method", "accuracy", INTERVAL, "CER", *coarse, "train", "run"],
        [entries(row) for row in rows],
        [tokens_line(comparison), *filter(None, [comparison.corpus.note])],
        notes,
        [row["signature"] for row in rows if row["signature"]],
        name="measures",
        subject=comparison.corpus.name,
    )


def _curve_table(comparison: Comparison) -> Table:
    rows = comparison.to_dicts()
    accuracies = {(row["method"], row["size"]): _accuracy(row) for row in rows}

    def entries(size: Size) -> list[Entry]:
        figures = (accuracies.get((method, size), NOTHING) for method in comparison.methods)
        return [Entry(size_name(size)), *figures]

    smaller = [row for row in rows if row["size"] != comparison.sizes[-1]]
    return Table(
        f"{comparison.corpus.name} ({comparison.language}), protocol {comparison.protocol.name}: "
        "accuracy in per cent by training tokens",
        ["tokens", *comparison.methods],
        [entries(size) for size in comparison.sizes],
        list(filter(None, [comparison.corpus.note])),
        [
            *_spread_note(rows),
            *legend([row["standing"] for row in rows], comparison.resampling),
            *_failure_notes(smaller),
        ],
        name="curve",
        subject=comparison.corpus.name,
    )


def coverage_table(comparison: Comparison) -> Table:
    def entries(method: str, point: Row) -> list[Entry]:
        figures = (Entry(percent(point[rate])) for rate in rates)
        return [Entry(method), Entry(f"{point['min_confidence']:.2f}"), *figures]

    rates = ("coverage", "precision", "recall", "accuracy")
    rows = [
        entries(row["method"], point)
        for row in largest_rows(comparison)
        for point in row["coverage"] or ()
        if point["min_confidence"] in _TABLED_THRESHOLDS
    ]
    note = (
        "Rates in per cent. Coverage is the share of a method's changes that are still made."
        if rows
        else "None of these methods gives confidences."
    )
    return Table(
        f"{title_of(comparison)} ({comparison.language}): what --min-confidence trades",
        ["method", "threshold", *rates],
        rows,
        list(filter(None, [comparison.corpus.note])),
        [note],
        name="coverage",
        subject=comparison.corpus.name,
    )


def _accuracy(row: Row) -> Entry:
    if row["failure"]:
        return Entry("n/a")
    spread = "" if row["accuracy_sd"] is None else f" ±{percent(row['accuracy_sd'], 1)}"
    return marked(percent(row["accuracy"]) + spread, row["standing"])


def _seconds(seconds: float | None) -> str:
    return "-" if seconds is None else f"{seconds:.1f}"


def tokens_line(comparison: Comparison) -> str:
    rows = largest_rows(comparison)
    counts = {split: count_tokens(part) for split, part in comparison.corpus.splits.items()}
    if comparison.folds:
        tokens = f"{counts['test']:,} in {comparison.folds} folds"
    elif size := comparison.sizes[-1]:
        tokens = f"{size:,} of {counts['train']:,} train, {counts['test']:,} test"
    elif size == 0:
        tokens = f"0 train, {counts['test']:,} test"
    else:
        tokens = ", ".join(f"{count:,} {split}" for split, count in counts.items())
    unseen = (f" ({r['unseen_tokens'] / r['tokens']:.1%} unseen)" for r in rows if r["tokens"])
    return f"Tokens: {tokens}{next(unseen, '')}"


def _spread_note(rows: Sequence[Row]) -> list[str]:
    spreads = dict.fromkeys(
        f"{row['slices']} slices" if row["slices"] > 1 else f"{row['folds']} folds"
        for row in rows
        if row["accuracy_sd"] is not None
    )
    return [f"± Standard deviation over {' or '.join(spreads)}."] if spreads else []


def _blocks_note(rows: Sequence[Row]) -> list[str]:
    if any(row["blocks"] and row["blocks"] < FEWEST_ITEMS for row in rows):
        return [f"No intervals or winner: the test text has under {FEWEST_ITEMS} sentences."]
    return []


def _failure_notes(rows: Sequence[Row]) -> list[str]:
    sizes: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        if row["failure"]:
            # The cure that may follow the cause is for one who meant to give more data.
            cause = row["failure"].partition(". ")[0].removesuffix(".")
            sizes.setdefault((row["method"], cause), []).append(f"{row['size'] or 0:,}")
    return [
        f"n/a: {method} at {' and '.join(its_sizes)} tokens. {cause}."
        for (method, cause), its_sizes in sizes.items()
    ]
