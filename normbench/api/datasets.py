"""Loading datasets, and making one from two editions."""

from typing import Any

from normbench.api.inputs import PathName
from normbench.corpora.editions import AlignedEditions, align_editions
from normbench.corpora.sources import CorpusLoader, with_test_split
from normbench.corpora.tables import COLUMNS, to_dataset_dict
from normbench.languages.registry import language_of_pairs


def load_dataset(
    source: Any,
    *,
    split_unsplit: bool = False,
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
) -> Any:
    """A `datasets.DatasetDict` whose rows hold `original`, `normalised` and `sentence`.

    Args:
        source: A benchmark's name, a file, a folder of splits, `hf:owner/name`, or pairs in memory.
        split_unsplit: Split data that has no test split, as `compare` does.
        columns: The old and the modern column of a table.
        encoding: That of files which are not Unicode.
    """
    corpus = CorpusLoader(encoding=encoding, columns=columns).load(source)
    return to_dataset_dict(with_test_split(corpus) if split_unsplit else corpus)


def align(old: str, new: str, *, lang: PathName | None = None) -> AlignedEditions:
    """Pair the tokens of an old text with those of its modernised edition.

    Args:
        old: The text in old spelling. Each of its lines becomes a sentence.
        new: The modernised text, whose lines need not correspond.
        lang: A language's code or a plug-in's folder, for the way it cuts tokens.
    """
    return align_editions(old, new, language_of_pairs(lang).tokeniser)
