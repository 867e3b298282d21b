"""Correcting spelling. Needs the folder `prepared` beside NORMBENCH_DATA."""

import random
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import clinical_data as data
from clinical_data import show

import normbench
from normbench.clinical.base import ClinicalNormaliser
from normbench.evaluation.metrics import f_measure

Pairs = Sequence[tuple[str, str]]

HUNGARIAN_DICTIONARY = Path("/usr/share/hunspell/hu_HU.dic")


def corrected(cleaner: ClinicalNormaliser, pairs: Pairs) -> list[bool]:
    """Each word on its own, at default settings, so one that is only flagged counts as wrong."""
    cleaner.expand = False
    results = cleaner.normalise_texts([wrong for wrong, _ in pairs])
    return [r.text.lower() == right.lower() for r, (_, right) in zip(results, pairs, strict=True)]


def english_pairs(split: str) -> dict[str, Pairs]:
    def pairs(name: str) -> Pairs:
        return [(row["misspelling"], row["correction"]) for row in data.rows(name)]

    if split == "test":
        return {"CSpell": pairs("en-spell-cspell-pairs/test.tsv")}
    toefl = [row for row in data.rows("en-spell-toefl/annotations.tsv") if row["Type"] == "M"]
    return {
        "Dirkson": pairs("en-spell-dirkson/forum_corrections.tsv"),
        "TOEFL": [(row["Misspelling"], row["Correction"]) for row in toefl[::4]],
    }


def words(split: str, methods: Sequence[str]) -> None:
    for name, pairs in english_pairs(split).items():
        for method in methods:
            show(f"{name}, {method}", sum(corrected(data.english(method), pairs)), len(pairs))
        with_lists = data.english(word_lists=True)
        show(f"{name}, clinical with word lists", sum(corrected(with_lists, pairs)), len(pairs))
        starter = normbench.load_clinical(lang="en", decisions=False)
        show(f"{name}, clinical, starter lists alone", sum(corrected(starter, pairs)), len(pairs))


def in_context(name: str, cleaner: ClinicalNormaliser, lines: Sequence[Pairs]) -> None:
    """A line is a list of written and right stretches. Any change counts as a detection."""
    cleaner.expand, counts = False, Counter[str]()
    texts = ["".join(written for written, _ in line) for line in lines]
    for line, result in zip(lines, cleaner.normalise_texts(texts), strict=True):
        changes, start = set(result.without_flags().changes), 0
        for written, right in line:
            end = start + len(written)
            if written != right:
                its = sorted(
                    (c for c in changes if c.start < end and start < c.end), key=lambda c: c.start
                )
                changes -= set(its)
                fixed = normbench.Normalised(result.original, tuple(its)).text
                wanted = result.original[:start] + right + result.original[end:]
                counts.update(errors=1, detected=bool(its), right=fixed.lower() == wanted.lower())
            start = end
        counts["false"] += len(changes)
    precision = counts["detected"] / max(counts["detected"] + counts["false"], 1)
    recall = counts["detected"] / counts["errors"]
    print(
        f"{name}: {counts['errors']:,} errors; "
        f"detection P {100 * precision:.1f} R {100 * recall:.1f} "
        f"F0.5 {100 * f_measure(precision, recall, 0.5):.1f}; "
        f"correction accuracy {100 * counts['right'] / max(counts['detected'], 1):.1f}; "
        f"corrected {100 * counts['right'] / counts['errors']:.1f}",
        flush=True,
    )


def holbrook(split: str, methods: Sequence[str]) -> None:
    """The first fifth is for development. Lines with an error of unknown target are left out."""
    text = [
        line for line in data.lines("en-spell-holbrook/holbrook-tagged.txt") if "targ=?" not in line
    ]
    lines = []
    for line in text[len(text) // 5 :] if split == "test" else text[: len(text) // 5]:
        parts = re.split(r"<ERR targ=([^>]*)> ?(.*?) ?</ERR>", line)
        stretches = [(parts[0], parts[0])]
        for right, written, rest in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
            stretches += [(written, right), (rest, rest)]
        lines.append(stretches)
    for method in methods:
        in_context(f"Holbrook, {method}", data.english(method), lines)


def with_slips(texts: Sequence[str], alphabet: str, rate: float) -> list[Pairs]:
    chance = random.Random(0)

    def written(part: str) -> str:
        slips = part.isalpha() and part.islower() and len(part) > 4 and chance.random() < rate
        return data.mistyped(part, alphabet, chance) if slips else part

    return [[(written(part), part) for part in re.split(r"(\W+)", text)] for text in texts]


def notes(split: str, methods: Sequence[str]) -> None:
    lines = with_slips(data.unseen_notes(split)[::4], "abcdefghijklmnopqrstuvwxyz", 0.1)
    for method in methods:
        in_context(f"MTSamples with scripted slips, {method}", data.english(method), lines)


def hungarian_cleaner(method: str, lexicons: Sequence[Path] = ()) -> ClinicalNormaliser:
    phrases = data.rows("hu-diagnosis-phrases/phrases.tsv")
    texts = [row["phrase"] for row in phrases for _ in range(int(row["count"]))]
    texts += [row["description"] for row in data.rows("hu-bno/bno10.tsv")]
    texts += data.lines("hu-general-text/sentences.txt")
    return normbench.train_clinical("hu", notes=texts, lexicons=lexicons, method=method)


def hungarian_pairs(split: str) -> Pairs:
    """For development: scripted slips in the phrases' common words, and the indications' words."""
    if split == "test":
        return [(r["word"], r["correct"]) for r in data.rows("hu-diagnosis-phrases/labelled.tsv")]
    counts, chance = Counter[str](), random.Random(0)
    for row in data.rows("hu-diagnosis-phrases/phrases.tsv"):
        counts.update({word[0]: int(row["count"]) for word in data.words_in(row["phrase"].lower())})
    common = [
        w
        for w, count in counts.items()
        if count >= 20 and len(w) > 6 and not re.search("do|uk|ut|yu", w)
    ]
    prose = " ".join(row["text"] for row in data.rows("hu-indications/indications.tsv"))
    right = sorted(
        {word[0] for word in data.words_in(prose) if word[0].islower() and len(word[0]) > 6}
    )
    slips = [(data.mistyped(word, "aábdeégiklmnoóöőrstuüvz", chance), word) for word in common]
    return slips + [(word, word) for word in right[::4]]


def hungarian(split: str, methods: Sequence[str]) -> None:
    pairs = hungarian_pairs(split)
    runs = [(method, method, []) for method in methods]
    if HUNGARIAN_DICTIONARY.exists():
        runs.append(("clinical with Hunspell", "clinical", [HUNGARIAN_DICTIONARY]))
    for name, method, lexicons in runs:
        verdicts = corrected(hungarian_cleaner(method, lexicons), pairs)
        for what, is_right in (("corrected", False), ("right words kept", True)):
            some = [
                hit for hit, (a, b) in zip(verdicts, pairs, strict=True) if (a == b) == is_right
            ]
            show(f"Hungarian, {name}, {what}", sum(some), len(some))


def swedish(split: str, methods: Sequence[str]) -> None:
    def plain(name: str) -> list[str]:
        return [re.sub(r"[(){}\[\]]", "", line) for line in data.lines(f"sv-medical-text/{name}")]

    # Wikipedia's lines are windows that cut their first and last words.
    texts = [" ".join(line.split()[1:-1]) for line in plain("wikipedia_auto.txt")]
    texts += [row["description"] for row in data.rows("sv-icd10se/icd10se.tsv")]
    lines = with_slips(plain("1177_manual.txt")[split == "test" :: 2], "adefgiklmnorstuåäö", 0.1)
    for method in methods:
        cleaner = normbench.train_clinical("sv", notes=texts, method=method)
        in_context(f"Swedish with scripted slips, {method}", cleaner, lines)


if __name__ == "__main__":
    parts = (words, holbrook, notes, hungarian, swedish)
    given = data.arguments(__doc__, *(part.__name__ for part in parts))
    for part in parts:
        if part.__name__ in given.parts:
            part(given.split, (given.methods or "clinical,siklosi-word,siklosi-context").split(","))
