"""Training on one dataset and testing on another."""

from collections.abc import Iterator, Sequence

from normbench.evaluation.comparison import Comparison
from normbench.evaluation.figures import NOTHING, legend, marked, percent
from normbench.evaluation.means import by_language
from normbench.evaluation.summary import corpus_notes, size_name
from normbench.evaluation.tables import Entry, Table


def matrix_tables(comparisons: Sequence[Comparison]) -> Iterator[Table]:
    """One for each language: a row for each method and training set, a column for each test set."""
    for group in by_language(comparisons, unknown_apart=False):
        yield _matrix(group)


def _matrix(group: Sequence[Comparison]) -> Table:
    places = {(one.corpus.trained_on, one.corpus.tested_on): one for one in group}
    trains = list(dict.fromkeys(train for train, _ in places))
    tests = list(dict.fromkeys(test for _, test in places))
    methods = dict.fromkeys(method for one in group for method in one.methods)

    def entry(method: str, train: str, test: str) -> Entry:
        one = places.get((train, test))
        verdict = one.verdicts[one.sizes[-1]].get(method) if one else None
        return marked(percent(verdict.value), verdict.standing) if verdict else NOTHING

    rows = [
        [Entry(f"{method}, {train}"), *(entry(method, train, test) for test in tests)]
        for method in methods
        for train in trains
    ]
    first, size = group[0], group[0].sizes[-1]
    standings = [v.standing for one in group for v in one.verdicts[one.sizes[-1]].values()]
    marks = legend(standings, first.resampling)
    amount = "" if size is None else f" at {size_name(size)} training tokens"
    return Table(
        f"Accuracy in per cent across datasets ({first.language}){amount}, "
        f"protocol {first.protocol.name}",
        ["method, trained on", *tests],
        rows,
        ["Each column is the test split of a dataset.", *corpus_notes(group)],
        ["Marks compare the methods on the same training and test data.", *marks] if marks else [],
        name="matrix",
        subject=first.language,
    )
