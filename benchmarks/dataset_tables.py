"""The tables of docs/datasets.md, from the registry."""

from doc_tables import markdown

from normbench.core.pairs import count_tokens
from normbench.corpora.benchmarks import benchmarks, datasets
from normbench.corpora.dictionaries import HunspellDictionary


def _with_pairs(clinical: bool) -> str:
    rows = []
    for name, entry in benchmarks().items():
        if entry.clinical == clinical:
            sizes = map(count_tokens, entry.load().splits.values())
            credit = entry.credit.partition(";")[0]
            rows.append([f"`{name}`", entry.description, credit, _licence(entry.licence), *sizes])
    return markdown(["Name", "Text", "Credit", "Licence", "Train", "Dev", "Test"], rows, labels=4)


def _licence(terms: str) -> str:
    first, _, more = terms.partition(";")
    return f"{first}; see `info`" if more else first


def historical() -> str:
    return _with_pairs(clinical=False)


def clinical() -> str:
    return _with_pairs(clinical=True)


def without_pairs() -> str:
    rows = [
        [f"`{name}`", entry.description, entry.credit, _licence(entry.licence)]
        for name, entry in datasets().items()
        if name not in benchmarks() and not isinstance(entry, HunspellDictionary)
    ]
    return markdown(["Name", "Holds", "Credit", "Licence"], rows, labels=4)
