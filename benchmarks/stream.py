"""Speed and peak memory of `normbench normalise` on one and on ten million tokens.

    python benchmarks/stream.py [--dataset english-kjv1611] [--model FOLDER] [--jobs N]

The text is a seeded random walk over the word pairs of the dataset's held-out parts, so no line
repeats. A share of its words is respelled at random, so the vocabulary keeps growing, as an
archive's does, and no cache can hold it all. Needs Linux or macOS.
"""

import argparse
import os
import platform
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from doc_tables import markdown

from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import CorpusLoader

NORMBENCH = (sys.executable, "-m", "normbench", "--quiet")
TOKENS_A_LINE = 12
LEAST_SPEED = 50_000
MOST_GROWTH = 0.2


def respelled(word: str, chance: random.Random) -> str:
    for _ in range(2):
        place = chance.randrange(1, len(word))
        word = word[:place] + chance.choice("aeiouyvwlnrsth") + word[place + chance.randrange(2) :]
    return word


def walk(corpus: Corpus, novelty: float) -> Iterator[str]:
    held_out = (old for sentence in (*corpus.dev, *corpus.test) for old, _ in sentence)
    tokens = " ".join(held_out).split()
    followers = defaultdict(list)
    for token, following in pairwise([*tokens, tokens[0]]):
        followers[token].append(following)
    long_words = [token for token in tokens if len(token) > 4 and token.isalpha()]
    chance, token = random.Random(1), tokens[0]
    while True:
        token = chance.choice(followers[token])
        yield respelled(chance.choice(long_words), chance) if chance.random() < novelty else token


def write_text(path: Path, corpus: Corpus, size: int, novelty: float) -> tuple[float, int]:
    """The share of tokens that training has not seen, and how many distinct ones there are."""
    seen = {old.lower() for sentence in corpus.train for old, _ in sentence}
    tokens, unseen, distinct = islice(walk(corpus, novelty), size), 0, set()
    with path.open("w", encoding="utf-8") as stream:
        while line := list(islice(tokens, TOKENS_A_LINE)):
            new = [word for word in map(str.lower, line) if word not in seen]
            unseen += len(new)
            distinct.update(new)
            stream.write(" ".join(line) + "\n")
    return unseen / size, len(distinct)


def measure(model: Path, text: Path, jobs: int) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor, and the MB of the largest process."""
    command = [*NORMBENCH, "normalise", text, "--model", model, "--jobs", str(jobs)]
    started = time.perf_counter()
    process = subprocess.Popen(
        [*command, "-o", text.with_suffix(".out")], env={**os.environ, "NORMBENCH_THREADS": "1"}
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("normalise failed")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes


class Run(NamedTuple):
    tokens: int
    unseen_share: float
    distinct_unseen: int
    seconds: float
    processor: float
    megabytes: float


def runs(dataset: str, model: Path | None, tokens: int, novelty: float, jobs: int) -> Iterator[Run]:
    """On a tenth of the tokens, and on all."""
    corpus = CorpusLoader().load(dataset)
    with tempfile.TemporaryDirectory() as scratch:
        text = Path(scratch, "text.txt")
        if model is None:
            model = Path(scratch, "model")
            subprocess.run([*NORMBENCH, "train", "--dataset", dataset, "-o", model], check=True)
        # The first run on a machine compiles the inner loops.
        write_text(text, corpus, 1000, novelty)
        measure(model, text, 1)
        for size in (tokens // 10, tokens):
            unseen = write_text(text, corpus, size, novelty)
            yield Run(size, *unseen, *measure(model, text, jobs))


def table_of(measured: Iterable[Run]) -> str:
    headings = ["Tokens", "Unseen in training", "Distinct unseen"]
    headings += ["Tokens a second of processor time", "Peak MB"]
    rows = [
        [tokens, f"{share:.1%}", distinct, round(tokens / processor), round(megabytes)]
        for tokens, share, distinct, _, processor, megabytes in measured
    ]
    return markdown(headings, rows, labels=0)


def speed_table() -> str:
    return table_of(runs("english-kjv1611", model=None, tokens=3_000_000, novelty=0.01, jobs=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--dataset", default="english-kjv1611", help="with dev and test parts")
    parser.add_argument("--model", type=Path, help="trained on it; default: train hybrid now")
    parser.add_argument("--tokens", type=int, default=10_000_000)
    parser.add_argument("--novelty", type=float, default=0.01, help="share of respelled tokens")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    small, large = runs(
        options.dataset, options.model, options.tokens, options.novelty, options.jobs
    )
    print(table_of([small, large]))
    print(f"On the clock: {large.tokens / large.seconds:,.0f} tokens/s.")
    speed, growth = large.tokens / large.processor, large.megabytes / small.megabytes - 1
    print(f"Speed on a core: {speed:,.0f} tokens/s (target {LEAST_SPEED:,}).")
    print(f"Growth of memory: {growth:+.0%} (target at most {MOST_GROWTH:.0%}).")
    sys.exit(speed < LEAST_SPEED or growth > MOST_GROWTH)


if __name__ == "__main__":
    main()
