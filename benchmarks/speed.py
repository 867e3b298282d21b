"""Our methods beside Phonetisaurus and symspellpy, on the same words, in CPU seconds.

    pip install --group benchmark
    python benchmarks/speed.py [DATASET...] [--tools smt,phonetisaurus]

Every tool learns from the training split under bollmann2019 and decodes the distinct test words
that training lacks, on one thread.
Our training includes building the lexicon and saving the model. Needs Linux.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from contestants import WARM_UP_WORDS

from normbench.api.inputs import training_data
from normbench.core.errors import NormbenchError
from normbench.corpora.sources import CorpusLoader
from normbench.evaluation.protocols import protocol_named
from normbench.evaluation.tables import Entry, Table, as_text
from normbench.normalisers.levenshtein import trusted_words
from normbench.normalisers.training_data import word_pairs

TOOLS = ("phonetisaurus", "smt", "hybrid", "symspellpy", "levenshtein")
PEERS = {"smt": "phonetisaurus", "hybrid": "phonetisaurus", "levenshtein": "symspellpy"}
HEADINGS = (
    *("", "words/s", "× peer", "accuracy", "peak MB", "above idle"),
    *("training s", "× peer", "peak MB"),
)


def lay_out(dataset: str, folder: Path) -> dict[str, str]:
    """Write what the tools read, and return the words to decode with their right forms."""
    corpus = protocol_named("bollmann2019").corpus(CorpusLoader(lone_cells=True).load(dataset))
    seen = {word for sentence in corpus.train for word, _ in sentence}
    pairs = (pair for sentence in corpus.test for pair in sentence)
    gold = {word: form for word, form in pairs if word not in seen and word.isalpha()}
    job = {"lang": corpus.language, "lexicons": [str(path) for path in corpus.word_lists]}
    for name, value in {"train": corpus.train, "words": list(gold), "job": job}.items():
        (folder / f"{name}.json").write_text(json.dumps(value), encoding="utf-8")

    data = training_data(corpus, None, (), None)
    lexicon = trusted_words(data.lexicon, word_pairs(data.pairs))
    words = lexicon.commonest(lexicon.size)
    with (folder / "lexicon.tsv").open("w", encoding="utf-8") as stream:
        stream.writelines(f"{word}\t{len(words) - rank}\n" for rank, word in enumerate(words))
    return dict(list(gold.items())[WARM_UP_WORDS:])


def run(tool: str, job: str, folder: Path) -> dict[str, Any]:
    command = [sys.executable, str(Path(__file__).with_name("contestants.py")), tool, job, folder]
    one_thread = {**os.environ, "NORMBENCH_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, env=one_thread, check=False)
    if done.returncode:
        raise NormbenchError(f"{tool} failed to {job}:\n{done.stderr[-2000:]}")
    result: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return result


def race(dataset: str, tools: list[str]) -> Table:
    with tempfile.TemporaryDirectory() as name:
        gold = lay_out(dataset, Path(name))
        trained = {tool: run(tool, "train", Path(name)) for tool in tools if tool != "symspellpy"}
        decoded = {tool: run(tool, "decode", Path(name)) for tool in tools}

    def lead(results: dict[str, dict[str, Any]], tool: str) -> str:
        peer = results.get(PEERS.get(tool, ""))
        return f"{peer['seconds'] / results[tool]['seconds']:.1f}" if peer else ""

    rows = []
    for tool, result in decoded.items():
        right = sum(a == b for a, b in zip(result["forms"], gold.values(), strict=True))
        cells = [
            tool,
            f"{len(gold) / result['seconds']:,.0f}",
            lead(decoded, tool),
            f"{100 * right / len(gold):.1f}",
            f"{result['peak']:.0f}",
            "" if tool == "phonetisaurus" else f"{result['peak'] - result['idle']:.0f}",
        ]
        if training := trained.get(tool):
            cells += [f"{training['seconds']:.1f}", lead(trained, tool), f"{training['peak']:.0f}"]
        rows.append([Entry(cell) for cell in cells + [""] * (len(HEADINGS) - len(cells))])
    notes = ["× peer: how many times as fast. Idle: with libraries and compiled code loaded."]
    return Table(f"{dataset}: {len(gold):,} unseen words", HEADINGS, rows, notes=notes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("datasets", nargs="*", default=["swedish-gaw", "hungarian-hgds"])
    parser.add_argument("--tools", default=",".join(TOOLS))
    arguments = parser.parse_args()
    for dataset in arguments.datasets:
        print(as_text(race(dataset, arguments.tools.split(","))), flush=True)


if __name__ == "__main__":
    main()
