"""The data of the clinical benchmarks, and the models trained on it. All of it has a name."""

import random
import re
import zlib
from collections.abc import Callable, Iterator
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


def notes(dataset: str, split: str) -> list[str]:
    return [note.text for note in NOTE_DATASETS[dataset].notes(split)]


def medical_words() -> set[str]:
    """Those in small letters of the list that `--public` adds."""
    (path,) = public_files("words")
    return {word for word in TextReader().read(path).split() if word.isalpha() and word.islower()}


def drug_names(split: str) -> list[str]:
    """Those of the lists that `--public` adds. A checksum halves them into `train` and `test`."""
    lists = (read_drugs(path, TextReader()) for path in public_files("drugs"))
    half = ("train", "test").index(split)
    return sorted({n for names in lists for n in names if zlib.crc32(n.encode()) % 2 == half})


def public_files(kind: str) -> list[Path]:
    return [remote_files()[name].fetch() for name in Profile.of(load_language("en")).public[kind]]


@cache
def starter() -> ClinicalNormaliser:
    return normbench.load_clinical(lang="en", decisions=False)


@cache
def public() -> ClinicalNormaliser:
    return _kept("public", lambda: normbench.train_clinical("en", public=True))


def train_on_mtsamples(method: str = "clinical") -> ClinicalNormaliser:
    return normbench.train_clinical(
        "en", corpus="mtsamples:train", abbreviations=public_files("abbreviations"), method=method
    )


@cache
def english(method: str = "clinical") -> ClinicalNormaliser:
    return _kept(method, lambda: train_on_mtsamples(method))


def _kept(name: str, train: Callable[[], ClinicalNormaliser]) -> ClinicalNormaliser:
    """In the cache folder; delete `benchmarks` there after changing how methods learn."""
    folder = cache_folder() / "benchmarks" / f"en-{name}"
    if not folder.exists():
        train().save(folder)
    return normbench.load_clinical(folder, decisions=False)


def mistyped(word: str, alphabet: str, chance: random.Random) -> str:
    """One scripted slip: a letter dropped, doubled, swapped with the next, replaced or added."""
    at, letter = chance.randrange(1, len(word) - 1), chance.choice(alphabet)
    middles = ("", 2 * word[at], letter, letter + word[at])
    slips = [word[:at] + middle + word[at + 1 :] for middle in middles]
    slips.append(word[:at] + word[at + 1] + word[at] + word[at + 2 :])
    return chance.choice([slip for slip in slips if slip != word])


def words_in(text: str) -> Iterator[re.Match[str]]:
    return re.finditer(r"[^\W\d_]+(?:['’][^\W\d_]+)*", text)
