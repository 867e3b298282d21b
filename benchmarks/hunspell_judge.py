"""How fast the Hunspell judge grades words, and whether it agrees with the library unaided.

    python benchmarks/hunspell_judge.py FILE.dic LANGUAGE [--words 2000]

Frequent words of wordfreq's LANGUAGE are each asked as they are and in nine misspellings, as a
normaliser asks about its candidates. No word is asked twice. Times are processor time.
"""

import argparse
import random
import time
from collections import Counter
from pathlib import Path

import wordfreq
from doc_tables import markdown

from normbench.corpora.dictionaries import dictionary
from normbench.languages.hunspell import Judge, Verdict
from normbench.languages.hunspell.files import DictionaryFiles, spells

MISSPELLINGS = 9
WORDS = 2000
TABLED_LANGUAGES = ("en", "is", "sv", "de", "hu")


def candidates(language: str, count: int) -> list[str]:
    chance = random.Random(0)
    words = list(filter(str.isalpha, wordfreq.top_n_list(language, 100_000)))
    letters = "".join(words[:2000])
    asked = []
    for word in chance.sample(words, count):
        asked.append(word)
        for place in chance.choices(range(len(word)), k=MISSPELLINGS):
            asked.append(
                word[:place] + chance.choice(letters) + word[place + chance.randrange(2) :]
            )
    return list(dict.fromkeys(asked))


def race(path: Path, language: str, count: int) -> tuple[float, float]:
    """Words a second, of the judge and of the library unaided. The details are printed."""
    words = candidates(language, count)
    first, rest = words[: len(words) // 4], words[len(words) // 4 :]

    started = time.process_time()
    judge = Judge([path])
    judge.verdict(first[0])
    opened = time.process_time()
    judge.verdicts(first)
    warm = time.process_time()
    verdicts = judge.verdicts(rest).tolist()
    speed = len(rest) / (time.process_time() - warm)

    engine = DictionaryFiles.read(path).engine()
    unaided = time.process_time()
    accepted = [spells(engine, word.capitalize()) or spells(engine, word) for word in rest]
    unaided_speed = len(rest) / (time.process_time() - unaided)
    differ = [word for word, a, b in zip(rest, verdicts, accepted, strict=True) if bool(a) != b]
    print(f"open {opened - started:.2f} s, the first {len(first):,} words {warm - opened:.2f} s")
    print(f"then {speed:,.0f} words a second; the library unaided {unaided_speed:,.0f}")
    print(dict(Counter(Verdict(verdict).name for verdict in verdicts)))
    print(f"{len(differ)} of {len(rest):,} differ", *differ[:10])
    return speed, unaided_speed


def speed_table() -> str:
    speeds = [race(dictionary(code).fetch()[0], code, WORDS) for code in TABLED_LANGUAGES]
    rounded = [[int(float(f"{speed:.2g}")) for speed in both] for both in speeds]
    rows = [
        ["normbench", *(ours for ours, _ in rounded)],
        ["The Hunspell library alone", *(unaided for _, unaided in rounded)],
    ]
    return markdown(["Words judged a second, nine in ten misspelled", *TABLED_LANGUAGES], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("dictionary", type=Path)
    parser.add_argument("language")
    parser.add_argument("--words", type=int, default=WORDS)
    options = parser.parse_args()
    race(options.dictionary, options.language, options.words)


if __name__ == "__main__":
    main()
