"""Speed and memory of coding, on MEDIC and on a generated vocabulary.

    python benchmarks/terms_speed.py [--names 1000000] [--keep FOLDER]

Times are of the processor, with the cache of phrases off. Needs Linux or macOS.
"""

import argparse
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import normbench
from normbench import Search

SYLLABLES = [a + b + c for a in "bcdfghlmnprstv" for b in "aeiou" for c in ("", "l", "n", "r")]
PHRASES = 2000


def generate(path: Path, names: int) -> list[str]:
    """Four names a concept, of words with Zipf's frequencies. Gives phrases to look up."""
    chance = random.Random(0)
    words = ["".join(chance.choices(SYLLABLES, k=chance.randint(2, 4))) for _ in range(names // 5)]
    weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))

    def draw(count: int) -> list[str]:
        return chance.choices(words, cum_weights=weights, k=count)

    firsts = []
    with path.open("w", encoding="utf-8") as table:
        table.write("id\tname\tsynonyms\ttype\tparent\n")
        for number in range(names // 4):
            name = draw(chance.randint(2, 6))
            synonyms = map(" ".join, (name + draw(1), draw(1) + name[1:] + draw(1), draw(4)))
            cells = [f"C{number}", " ".join(name), "|".join(synonyms), f"T{number % 20}"]
            table.write("\t".join([*cells, f"C{number // 10}"]) + "\n")
            firsts.append(name)
    changes = [
        lambda name: name,
        lambda name: name[::-1],
        lambda name: [name[0][:2] + name[0][3:], *name[1:]],
        lambda name: name[1:] + draw(2),
    ]
    return [" ".join(chance.choice(changes)(name)) for name in chance.sample(firsts, PHRASES)]


def time_coding(index: Path, phrases: Sequence[str]) -> None:
    for method in ("ranked", "thesis"):
        started = time.perf_counter()
        terminology = normbench.open_index(index, cache_size=0)
        opened = time.perf_counter()
        terminology.code("zzyzxitis")
        ready, times = time.perf_counter(), []
        for phrase in phrases:
            before = time.process_time()
            terminology.code(phrase, Search(method))
            times.append(1000 * (time.process_time() - before))
        print(
            f"  {method}: {sum(times) / len(times):.2f} ms a phrase "
            f"(99% within {sorted(times)[len(times) * 99 // 100]:.1f}); opened in "
            f"{opened - started:.2f} s, first misspelling {ready - opened:.2f} s more"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--names", type=int, default=1_000_000)
    parser.add_argument("--keep", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        phrases, index = generate(folder / "generated.tsv", given.names), folder / "generated"
        command = [sys.executable, "-m", "normbench", "terms", "index", folder / "generated.tsv"]
        subprocess.run([*command, "-o", index], check=True)
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        peak = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        size = sum(file.stat().st_size for file in index.iterdir()) / 1e6
        print(
            f"Generated: built in {usage.ru_utime:.0f} s and {peak:,.0f} MB; {size:.0f} MB on disk"
        )
        time_coding(index, phrases)

        normbench.build_index("medic", folder / "medic", examples="ncbi-disease")
        test = normbench.read_annotated("ncbi-disease:test")
        print("MEDIC, the distinct mentions of NCBI Disease test:")
        time_coding(folder / "medic", sorted({span.text for one in test for span in one.spans}))


if __name__ == "__main__":
    main()
