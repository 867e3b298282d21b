"""The data of the clinical benchmarks, and the models trained on it."""

import argparse
import csv
import os
import random
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import normbench
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.spelling.drugs import read_drugs
from normbench.core.decoding import TextReader
from normbench.core.environment import cache_folder
from normbench.corpora.download import remote_files
from normbench.corpora.notes import NOTE_DATASETS
from normbench.languages.clinical_profile import Profile
from normbench.languages.registry import load_language


def arguments(description: str | None, *parts: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"Some of: {', '.join(parts)}")
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--methods", help="With commas between them")
    parsed = parser.parse_args()
    parsed.parts = parsed.parts or list(parts)
    return parsed


def prepared(name: str) -> Path:
    """A file of the folder `prepared` that stands beside NORMBENCH_DATA."""
    return Path(os.environ["NORMBENCH_DATA"]).with_name("prepared") / name


def rows(name: str) -> list[dict[str, str]]:
    with prepared(name).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def lines(name: str) -> list[str]:
    return prepared(name).read_text(encoding="utf-8").splitlines()


def notes(dataset: str, split: str) -> list[str]:
    return [note.text for note in NOTE_DATASETS[dataset].notes(split)]


def medical_words() -> set[str]:
    """Those in small letters of the list that `--public` adds."""
    (path,) = _public_files("words")
    return {word for word in TextReader().read(path).split() if word.isalpha() and word.islower()}


def drug_names() -> list[str]:
    """Those of the lists that `--public` adds."""
    return sorted(
        {name for path in _public_files("drugs") for name in read_drugs(path, TextReader())}
    )


def _public_files(kind: str) -> list[Path]:
    return [remote_files()[name].fetch() for name in Profile.of(load_language("en")).public[kind]]


def inventories(*names: str) -> list[Path]:
    """All five, or those whose paths hold one of the names."""
    files = (file for path, file in remote_files().items() if "clinical-abbreviations" in path)
    return [file.fetch() for file in files if any(name in file.path for name in names or ("",))]


def terminology_words() -> set[str]:
    """The words of ICD-10-CM and of the names in HPO."""
    names = [line for line in lines("en-hpo/hp.obo") if line.startswith("name:")]
    codes = [
        f"{row['description']} {row['inclusion_terms']}" for row in rows("en-icd10cm/icd10cm.tsv")
    ]
    return set(re.findall(r"[a-z]{4,}", " ".join(names + codes).lower()))


@cache
def english(method: str = "clinical", word_lists: bool = False) -> ClinicalNormaliser:
    """Kept in the cache folder; delete `benchmarks` there after changing how methods learn."""
    folder = cache_folder() / "benchmarks" / f"en-{method}{'-lists' * word_lists}"
    if not folder.exists():
        normbench.train_clinical(
            "en",
            corpus=prepared("en-mtsamples-abbreviated/train.txt"),
            abbreviations=inventories(),
            lexicons=[terminology_words()] if word_lists else [],
            drugs=[prepared("en-drug-names/drugs.tsv")] if word_lists else [],
            method=method,
        ).save(folder)
    return normbench.load_clinical(folder, decisions=False)


def sense_key(text: str) -> list[str]:
    """Two expansions are the same if their keys are."""
    return [word.removesuffix("s")[:6] for word in re.findall(r"[^\W_]+", text.lower())]


def mistyped(word: str, alphabet: str, chance: random.Random) -> str:
    """One scripted slip: a letter dropped, doubled, swapped with the next, replaced or added."""
    at, letter = chance.randrange(1, len(word) - 1), chance.choice(alphabet)
    middles = ("", 2 * word[at], letter, letter + word[at])
    slips = [word[:at] + middle + word[at + 1 :] for middle in middles]
    slips.append(word[:at] + word[at + 1] + word[at] + word[at + 2 :])
    return chance.choice([slip for slip in slips if slip != word])


def words_in(text: str) -> Iterator[re.Match[str]]:
    return re.finditer(r"[^\W\d_]+(?:['’][^\W\d_]+)*", text)


def show(what: str, hits: float, total: float, digits: int = 1) -> None:
    print(
        f"{what}: {100 * hits / max(total, 1):.{digits}f}% ({hits:,.0f} of {total:,.0f})",
        flush=True,
    )
