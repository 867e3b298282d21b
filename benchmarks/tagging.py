"""Time, peak memory and accuracy of `normbench pos`, from a source treebank to a target domain.

    python benchmarks/tagging.py SOURCE TARGET TEST [--keep FOLDER]

The taggers learn from the first 20,000 tokens of TARGET and are scored on TEST. Their speed is
that of the whole command on all of TARGET. `--keep` leaves the models, the shortened target and
the typos marked in SOURCE as pairs, which docs/tagging.md goes on from. Needs Linux or macOS.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from itertools import chain
from pathlib import Path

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


def accuracy(model: Path, test: Path, output: Path) -> float:
    pos("tag", test, "--model", model, "-o", output)
    found, gold = (list(chain.from_iterable(read(path))) for path in (output, test))
    return sum(one == other for one, other in zip(found, gold, strict=True)) / len(gold)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("source", "target", "test"):
        parser.add_argument(name, type=Path, help="two columns, or CoNLL-U with XPOS")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print("| Method | Accuracy | Training, CPU s | MB | Tagging, tokens/CPU s | MB |")
    print("|---|---|---|---|---|---|")
    whole, missed = read(options.target), False
    with tempfile.TemporaryDirectory() as scratch:
        folder, output = options.keep or Path(scratch), Path(scratch, "tagged.tsv")
        folder.mkdir(parents=True, exist_ok=True)
        target = write(folder / "target.tsv", stretch(whole, 0, TARGET_TOKENS))
        write(folder / "typos.tsv", typo_pairs(options.source))
        for method in ("source", "clinadapt", "stacked"):
            model = folder / method
            texts = (
                [options.source] if method == "source" else [folder / "source", "--target", target]
            )
            seconds, peak = pos("train", "--source", *texts, "--adapt", method, "-o", model)
            score = accuracy(model, options.test, output)
            tagging, tagging_peak = pos("tag", options.target, "--model", model, "-o", output)
            speed = count_tokens(whole) / tagging
            print(
                f"| `{method}` | {100 * score:.2f} | {seconds:.1f} | {peak:.0f} | {speed:,.0f} "
                f"| {tagging_peak:.0f} |",
                flush=True,
            )
            missed |= speed < LEAST_SPEED
            missed |= method == "clinadapt" and (seconds > MOST_SECONDS or peak > MOST_MEGABYTES)
    print(
        f"Targets, {'missed' if missed else 'met'}: {LEAST_SPEED:,} tokens/s; rules learned in "
        f"{MOST_SECONDS} s and {MOST_MEGABYTES} MB."
    )
    sys.exit(missed)


if __name__ == "__main__":
    main()
