"""From whatever names some data to a corpus."""

import logging
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from normbench.core.decoding import STANDARD_INPUT, TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.overwriting import result_folder
from normbench.core.pairs import Sentences, count_tokens
from normbench.core.paths import as_path
from normbench.corpora import tables
from normbench.corpora.benchmarks import benchmark, benchmarks, is_benchmark, load_benchmark
from normbench.corpora.corpus import SPLIT_NAMES, Corpus
from normbench.corpora.editions import as_token_pairs
from normbench.corpora.notes import NOTE_DATASETS, NoteDataset
from normbench.corpora.splits import split_sentences
from normbench.corpora.term_datasets import TERM_DATASETS
from normbench.formats.pair_files import read_pairs, write_pairs
from normbench.formats.pair_tables import pair_columns
from normbench.languages.language import Language
from normbench.languages.registry import language_of_pairs, load_language

log = logging.getLogger(__name__)

_SAMPLES = Path(__file__).parent / "samples"
_SAMPLE_NOTE = "A small model-written sample: it shows the commands at work. These are not results."


@dataclass(frozen=True)
class CorpusLoader:
    language: Language = field(default_factory=Language)
    encoding: str | None = None
    columns: tuple[str, str] = tables.COLUMNS
    lone_cells: bool = False

    def load(self, source: Any) -> Corpus:
        """A benchmark's name, a file, a folder of splits, a hub name, or data in memory."""
        if isinstance(source, Corpus):
            return source
        if hasattr(source, "column_names"):
            return self._from_table(source, "dataset")
        if hasattr(source, "columns"):
            return tables.from_frame(source, "table", self.columns, self.language.tokeniser)
        if isinstance(source, Mapping):
            return self._from_mapping(source)
        if _is_series_of_forms(source):
            return self._from_rows(_as_sentences(source.dropna().items()), "pairs")
        if not isinstance(source, str | PathLike):
            return self._from_rows(_as_sentences(source), "pairs")
        name, path = fspath(source), as_path(source)
        if is_pair_file(source):
            reader = TextReader(self.encoding, self.language.alphabet)
            return self._from_rows(read_pairs(path, reader, lone_cells=self.lone_cells), name)
        if is_benchmark(source):
            return load_benchmark(name)
        if files := _split_files(path):
            return replace(self.load_splits(*files), name=name)
        require_known(name)
        return self._from_table(tables.open_table(name), name)

    def load_splits(self, train: Any, dev: Any = None, test: Any = None) -> Corpus:
        """`dev` and `test`, where given, take the place of any that `train` brings."""
        corpus = Corpus("no pairs") if train is None else self.load(train)
        if dev is not None:
            given = self.load(dev)
            corpus = replace(corpus, dev=given.dev or given.train)
        if test is None:
            return corpus
        given = self.load(test)
        if not given.test:
            return replace(corpus, test=given.train)
        if train is None:
            return replace(given, train=(), dev=corpus.dev, notes=())
        if corpus.language and given.language not in (None, corpus.language):
            raise NormbenchError(
                f"{corpus.name} is in '{corpus.language}' and {given.name} in '{given.language}'. "
                "Train and test on one language."
            )
        return replace(corpus.tested_with(given), language=corpus.language or given.language)

    def _from_mapping(self, data: Mapping[Any, Any]) -> Corpus:
        """Old forms with their modern ones, or splits by name, or columns by name."""
        if all(isinstance(value, str) for value in data.values()):
            return self._from_rows(_as_sentences(list(data.items())), "pairs")
        if "train" in data:
            splits = (
                next((data[name] for name in names if name in data), None)
                for names in SPLIT_NAMES.values()
            )
            return self.load_splits(*splits)
        are_columns = all(
            isinstance(value, Iterable) and not isinstance(value, str) for value in data.values()
        )
        if not are_columns:
            raise _not_pairs(next(item for item in data.items() if not isinstance(item[1], str)))
        if not (set(self.columns) <= data.keys() or pair_columns(list(map(str, data)))):
            raise NormbenchError(
                f"A dict of lists needs the keys {self.columns[0]!r} and {self.columns[1]!r}, or "
                "those named by columns=(OLD, NEW). A dict of pairs gives each old form one string."
            )
        return tables.from_frame(data, "table", self.columns, self.language.tokeniser)

    def _from_rows(self, rows: Sentences, name: str) -> Corpus:
        return Corpus(name, as_token_pairs(rows, name, self.language.tokeniser))

    def _from_table(self, table: Any, name: str) -> Corpus:
        return tables.from_table(table, name, self.columns, self.language.tokeniser)


def own_language(
    corpus: Corpus, lang: str | PathLike[str] | None, warn: bool = True
) -> str | PathLike[str] | None:
    """A dataset keeps its language. `lang` is for data that has none, or picks a plug-in for it."""
    if lang is None or corpus.language in (None, lang):
        return lang or corpus.language
    plugin = language_of_pairs(lang)
    is_variety = plugin.code.partition("-")[0] == corpus.language
    if is_variety or corpus.trained_on.partition(":")[0] in plugin.benchmarks:
        return lang
    if warn:
        notice = "%s is in '%s', so --lang %s does not apply to it."
        log.warning(notice, corpus.trained_on, corpus.language, lang)
    return corpus.language


def is_pair_file(source: Any) -> bool:
    """Whether `source` is meant as a two-column file, though it may not exist."""
    if not isinstance(source, str | PathLike) or is_benchmark(source):
        return False
    path = as_path(source)
    if path.is_dir() or path.suffix.lower() in tables.SUFFIXES:
        return False
    if isinstance(source, str) and not path.exists() and path != STANDARD_INPUT:
        return bool(path.suffix) and not source.startswith(tables.HUB_PREFIX)
    return True


def require_known(name: str) -> None:
    path = as_path(name)
    if is_benchmark(name) or name.startswith(tables.HUB_PREFIX):
        return
    if name.partition(":")[0] in NOTE_DATASETS and not path.exists():
        raise NormbenchError(
            f"{name} holds notes without labels, so nothing can be scored on it. Give it as "
            "--corpus, or write it out with `normbench datasets split`."
        )
    if name in TERM_DATASETS and not path.exists():
        raise NormbenchError(f"{name} holds no pairs of spellings. Use it with `normbench terms`.")
    if not path.exists() and path != STANDARD_INPUT:
        raise unknown_name("dataset", name, benchmarks(), "No file or folder has that name either.")


def with_test_split(corpus: Corpus) -> Corpus:
    if corpus.test:
        return corpus
    train, dev, test = split_sentences(corpus.train, corpus.name)
    note = corpus.note or "Split here: of every ten sentences the ninth is dev, the tenth test."
    return replace(corpus, train=train, dev=[*dev, *corpus.dev], test=test, note=note)


def write_splits(corpus: Corpus, folder: Path) -> dict[Path, int]:
    """Write a folder that loads as the same corpus. Returns each file's number of tokens."""
    splits = {f"{split}.tsv": sentences for split, sentences in corpus.splits.items() if sentences}
    with result_folder(folder) as draft:
        for name, sentences in splits.items():
            with (draft / name).open("w", encoding="utf-8", newline="\n") as stream:
                write_pairs(sentences, stream)
    return {folder / name: count_tokens(sentences) for name, sentences in splits.items()}


def write_notes(dataset: NoteDataset, folder: Path) -> dict[Path, int]:
    """Write a folder for each split, with a file a note. Returns each one's number of notes."""
    notes = dataset.notes()
    with result_folder(folder) as draft:
        for name, split, text in notes:
            (draft / split).mkdir(exist_ok=True)
            (draft / split / f"{name}.txt").write_bytes(text.encode())
    return Counter(folder / note.split for note in notes)


def data_at_hand(lang: str | None) -> list[str] | list[Corpus]:
    """What can be compared with no network: the benchmarks on disk, or else the samples."""
    language = load_language(lang)
    historical = [name for name, entry in benchmarks().items() if not entry.clinical]
    wanted = list(language.benchmarks if lang else historical)
    if on_disk := [name for name in wanted if benchmark(name).is_on_disk]:
        for name in on_disk:
            for file in benchmark(name).files:
                file.require_intact()
        return on_disk
    if wanted:
        cure = f"`normbench compare {wanted[-1]}` downloads a real one; `datasets list` shows all."
    else:
        cure = "Give your own pairs with --train."
    if found := samples(language.code if lang else None):
        log.warning("No benchmark is on disk, so this runs on model-written samples. %s", cure)
        return found
    raise NormbenchError(f"There is no benchmark on disk and no sample for {language.name}. {cure}")


def samples(language: str | None) -> list[Corpus]:
    return [
        Corpus(
            f"sample-{file.stem}",
            read_pairs(file, TextReader()),
            language=file.stem,
            note=_SAMPLE_NOTE,
        )
        for file in sorted(_SAMPLES.glob("*.tsv"))
        if language in (None, file.stem)
    ]


def _split_files(folder: Path) -> list[Path | None]:
    """train.tsv, dev.tsv and test.tsv or the like; nothing if there is no training file."""
    suffixes = (".tsv", ".txt", *tables.SUFFIXES)
    files = [
        next(filter(Path.is_file, (folder / "".join(n) for n in product(names, suffixes))), None)
        for names in SPLIT_NAMES.values()
    ]
    return files if files[0] else []


def _is_series_of_forms(data: Any) -> bool:
    """A pandas Series of modern forms, indexed by the old ones."""
    return hasattr(data, "dropna") and all(isinstance(form, str) for form in data.dropna())


def _as_sentences(data: Any) -> Sentences:
    """Sentences of pairs, or just pairs."""
    items = [_as_list(item) for item in _as_list(data)]
    if items and any(isinstance(part, str) for part in items[0]):
        items = [items]
    sentences = [[_as_pair(pair) for pair in sentence] for sentence in items]
    return [sentence for sentence in sentences if sentence]


def _as_list(value: Any) -> list[Any]:
    # Iterating a string or a mapping would quietly give its letters or its keys.
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise _not_pairs(value)
    return list(value)


def _as_pair(pair: Any) -> tuple[str, str]:
    sides = _as_list(pair)
    if len(sides) != 2 or not all(isinstance(side, str) for side in sides):
        raise _not_pairs(pair)
    return sides[0], sides[1]


def _not_pairs(value: Any) -> NormbenchError:
    return NormbenchError(
        f"{reprlib.repr(value)} is not a pair. Give a list of (original, normalised) strings."
    )
