"""Time and peak memory of `normbench pos`, from a source treebank to a target domain.

    python benchmarks/tagging.py SOURCE TARGET

The taggers learn from the first 20,000 tokens of TARGET. Their speed is that of the whole command
on all of TARGET. Needs Linux or macOS.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from doc_tables import markdown

from normbench.core.decoding import TextReader
from normbench.core.pairs import Sentences, count_tokens
from normbench.evaluation.partitions import stretch
from normbench.formats.pair_files import write_pairs
from normbench.tagging.treebanks import Treebank

TARGET_TOKENS = 20_000
LEAST_SPEED = 30_000
MOST_SECONDS, MOST_MEGABYTES = 60, 1000

# A child starts with its parent's peak memory, so a small process in between does the measuring.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)
"""


def pos(*arguments: str | Path) -> tuple[float, float]:
    """Seconds of processor, and peak MB."""
    command = [sys.executable, "-c", METER, sys.executable, "-m", "normbench", "-q", "pos"]
    seconds, megabytes = map(float, subprocess.check_output([*command, *arguments]).split())
    return seconds, megabytes


def read(path: Path) -> Sentences:
    return Treebank.read(path, TextReader()).columns["xpos"]


def write(path: Path, sentences: Sentences) -> Path:
    with path.open("w", encoding="utf-8") as stream:
        write_pairs(sentences, stream)
    return path


def typo_pairs(path: Path) -> Sentences:
    treebank = Treebank.read(path, TextReader())
    forms = iter(treebank.corrections)
    return [[(w, next(forms, None) or w) for w, _ in own] for own in treebank.columns["xpos"]]


class Cost(NamedTuple):
    method: str
    training_seconds: float
    training_megabytes: float
    tokens_a_second: float
    tagging_megabytes: float

    @property
    def meets_targets(self) -> bool:
        is_light = (
            self.training_seconds <= MOST_SECONDS and self.training_megabytes <= MOST_MEGABYTES
        )
        return self.tokens_a_second >= LEAST_SPEED and (is_light or self.method != "clinadapt")


def costs(source: Path, target: Path, folder: Path) -> Iterator[Cost]:
    whole = read(target)
    beginning = write(folder / "target.tsv", stretch(whole, 0, TARGET_TOKENS))
    for method in ("source", "clinadapt", "stacked"):
        model = folder / method
        texts = [source] if method == "source" else [folder / "source", "--target", beginning]
        training = pos("train", "--source", *texts, "--adapt", method, "-o", model)
        seconds, peak = pos("tag", target, "--model", model, "-o", folder / f"{method}.tsv")
        yield Cost(method, *training, count_tokens(whole) / seconds, peak)


def cost_table(measured: Sequence[Cost]) -> str:
    rows = [
        [f"`{method}`", f"{seconds:.1f}", round(training_peak), int(round(speed, -3)), round(peak)]
        for method, seconds, training_peak, speed, peak in measured
    ]
    headings = ["Method", "Training, CPU s", "Peak MB", "Tagging, tokens per CPU s", "Peak MB"]
    return markdown(headings, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("source", "target"):
        parser.add_argument(name, type=Path, help="two columns, or CoNLL-U with XPOS")
    options = parser.parse_args()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        measured = list(costs(options.source, options.target, Path(folder)))
    print(cost_table(measured))
    met = all(cost.meets_targets for cost in measured)
    print(
        f"Targets, {'met' if met else 'missed'}: {LEAST_SPEED:,} tokens/s; rules learned in "
        f"{MOST_SECONDS} s and {MOST_MEGABYTES} MB."
    )
    sys.exit(not met)


if __name__ == "__main__":
    main()
