"""datasets list, info, fetch and split, and align."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import normbench
from normbench.cli import options
from normbench.cli.output import output_stream, print_json, print_table
from normbench.cli.progress import clear_progress
from normbench.core.errors import NormbenchError
from normbench.core.pairs import count_tokens

if TYPE_CHECKING:
    from normbench.corpora.benchmarks import Dataset

log = logging.getLogger(__name__)

app = options.command_group("List, describe, download and split datasets.")


def _facts(entry: "Dataset") -> dict[str, Any]:
    return {
        "name": entry.name,
        "language": entry.language,
        "description": entry.description,
        "credit": entry.credit,
        "licence": entry.licence,
        "word_list": entry.word_list_credit,
        "megabytes": round(sum(file.size for file in entry.files) / 1e6, 1),
        "on_disk": entry.is_on_disk,
    }


@app.command("list")
def list_datasets(as_json: options.Json = False) -> None:
    """List the datasets, and whether each is on disk."""
    from normbench.corpora.benchmarks import datasets

    rows = [_facts(entry) for entry in datasets().values()]
    if as_json:
        print_json(rows)
        return
    print_table(
        ["name", "lang", "MB", "on disk", "licence"],
        (
            [
                *(str(row[key]) for key in ("name", "language", "megabytes")),
                "yes" if row["on_disk"] else "no",
                row["licence"].split(";")[0],
            ]
            for row in rows
        ),
        numeric=["MB"],
    )
    print("\n`normbench datasets info NAME` gives the credit and the licence in full.")


@app.command()
def info(name: Annotated[str, Argument(metavar="NAME")], as_json: options.Json = False) -> None:
    """Show a dataset's origin, credit, licence and size."""
    from normbench.corpora.benchmarks import Benchmark, dataset

    entry = dataset(name)
    facts = _facts(entry)
    splits = entry.load().splits if isinstance(entry, Benchmark) and entry.is_on_disk else {}
    tokens = {split: count_tokens(sentences) for split, sentences in splits.items()}
    editions = entry.editions if isinstance(entry, Benchmark) else []
    if as_json:
        files = [{"url": file.url, "sha256": file.sha256} for file in entry.files]
        print_json({**facts, "tokens": tokens, "editions": editions, "files": files})
        return
    facts["on_disk"] = "yes" if entry.is_on_disk else f"no; run `normbench datasets fetch {name}`"
    facts["tokens"] = ", ".join(f"{count:,} {split}" for split, count in tokens.items())
    facts["editions"] = " ".join(editions)
    facts["source"] = ", ".join(dict.fromkeys(file.repository for file in entry.files))
    for key, value in facts.items():
        if value:
            print(f"{key.replace('_', ' '):<12} {value}")


@app.command()
def fetch(
    names: Annotated[list[str] | None, Argument(metavar="[NAME]...")] = None,
    everything: Annotated[bool, Option("--all", help="Fetch every dataset.")] = False,
) -> None:
    """Download datasets, and check those already on disk."""
    from normbench.corpora.benchmarks import dataset, datasets

    if not names and not everything:
        raise NormbenchError("Name the datasets to fetch, or give --all.")
    for entry in [dataset(name) for name in names or datasets()]:
        paths = [file.fetch() for file in entry.files]
        clear_progress()
        files = f"{len(paths)} files" if len(paths) > 1 else "1 file"
        print(f"{entry.name}: {files} verified, in {paths[0].parent}")
        print(f"  Credit: {entry.credit}\n  Licence: {entry.licence}")


@app.command()
def split(
    source: Annotated[str, Argument(metavar="DATASET", help="A file of pairs, or any dataset.")],
    output: options.OutputFolder,
    lang: options.Lang = None,
    columns: options.Columns = options.DEFAULT_COLUMNS,
    encoding: options.Encoding = None,
) -> None:
    """Write train.tsv, dev.tsv and test.tsv.

    Of every ten sentences the ninth is dev and the tenth test. Existing splits are kept.
    A dataset of notes becomes a folder of text files for each split.
    """
    from normbench.corpora.notes import NOTE_DATASETS
    from normbench.corpora.sources import CorpusLoader, with_test_split, write_notes, write_splits
    from normbench.languages.registry import language_of_pairs

    if source in NOTE_DATASETS and not Path(source).exists():
        for folder, notes in write_notes(NOTE_DATASETS[source], output).items():
            print(f"{folder}: {notes:,} notes")
        return
    loader = CorpusLoader(language_of_pairs(lang), encoding, options.column_pair(columns))
    corpus = with_test_split(loader.load(source))
    for path, tokens in write_splits(corpus, output).items():
        print(f"{path}: {tokens:,} tokens")


def align(
    old: Annotated[Path, Argument(metavar="OLD", help="A text in its old spelling.")],
    new: Annotated[Path, Argument(metavar="NEW", help="The same text, modernised.")],
    lang: options.Lang = None,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Turn two editions of a text into token pairs to train on."""
    from normbench.core.decoding import TextReader
    from normbench.formats.pair_files import write_pairs
    from normbench.languages.registry import language_of_pairs

    reader = TextReader(encoding, language_of_pairs(lang).alphabet)
    texts = [reader.read(path) for path in (old, new)]
    for path, text in zip((old, new), texts, strict=True):
        if not text.strip():
            raise NormbenchError(f"{path} is empty. Give two editions of the same text.")
    aligned = normbench.align(*texts, lang=lang)
    if not aligned.sentences:
        raise NormbenchError(
            f"No word of {old} has a partner in {new}. Give two editions of the same text."
        )
    if (share := aligned.share_paired) < 0.5:
        doubt = "Only %.0f%% of the words of %s found a partner. Is %s the same text?"
        log.warning(doubt, 100 * share, old, new)
    with output_stream(output, [old, new]) as stream:
        write_pairs(aligned.sentences, stream)
    log.info("%s", aligned.summary(), extra={"summary": True})
