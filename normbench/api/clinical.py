"""Training and opening cleaners of clinical notes, and discovering abbreviations."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from normbench.api.inputs import PathName, WordList, several, training_data
from normbench.clinical.abbreviations.inventory import Entry
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.data import ClinicalData
from normbench.clinical.discovery.discover import Expansion, discover
from normbench.clinical.public import with_public_data
from normbench.clinical.spelling.drugs import read_drugs
from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.core.tokens import has_letter
from normbench.corpora.corpus import Corpus
from normbench.corpora.notes import named_notes
from normbench.languages.clinical_profile import FOLDER, Profile, has_profile
from normbench.languages.hunspell import is_hunspell
from normbench.languages.language import Language
from normbench.languages.registry import language_codes, load_language
from normbench.normalisers import registry
from normbench.normalisers.built_in import kept_or_built

log = logging.getLogger(__name__)

Files: TypeAlias = PathName | Sequence[PathName]
Abbreviations: TypeAlias = PathName | Mapping[str, str | Sequence[str]]

_SAMPLED_NOTES = 2000


def train_clinical(
    lang: PathName,
    *,
    corpus: Files = (),
    notes: Iterable[str] = (),
    abbreviations: Abbreviations | Sequence[Abbreviations] = (),
    lexicons: Sequence[WordList] = (),
    drugs: Files = (),
    public: bool = False,
    starter: bool = True,
    method: str = "clinical",
    encoding: str | None = None,
    **settings: Any,
) -> ClinicalNormaliser:
    """Fit a cleaner on raw notes, word lists and inventories.

    Args:
        lang: A language's code, or the folder of its plug-in.
        corpus: Files with a note a line, folders with a .txt file a note, or datasets of notes.
        notes: More notes, as strings.
        abbreviations: Inventories, as files or as dicts from an abbreviation to its senses.
        lexicons: Lists of right words, or Hunspell .dic files.
        drugs: Files with a drug a row: its name, then any other names.
        public: Add the notes, inventories and lists that the plug-in can download.
        starter: Add the plug-in's own lists.
        method: clinical, siklosi-word, siklosi-context, wong or tengstrand.
        encoding: That of the files, where it cannot be told.
        settings: For the method: `spelling`, `expand`, `certainty`, `decisions` and `usage`.
    """
    cleaner = _checked(registry.create(method, **settings), f"The method '{method}'")
    language = load_language(lang)
    profile, reader = Profile.of(language), TextReader(encoding, language.alphabet)
    inventories = [_inventory(source, reader) for source in several(abbreviations)]
    texts = [*several(notes), *read_notes(corpus, reader)]
    given = several(lexicons)
    dictionaries = [as_path(source) for source in given if _is_dictionary(source)]
    lists = [source for source in given if not _is_dictionary(source)]
    data = ClinicalData(
        language=language,
        word_lists=training_data(Corpus("", []), lang, lists, encoding).word_lists,
        notes=texts,
        inventories=inventories,
        drugs=[read_drugs(as_path(path), reader) for path in several(drugs)],
        dictionaries=dictionaries,
        starter=starter,
    )
    if public:
        data = with_public_data(data, profile)
    knowledge = cleaner.fit(data).knowledge
    words = knowledge.vocabulary.total
    log.info(
        "Trained %s on %s; it knows %s abbreviations and %s drug names",
        *(method, f"{words:,} words of notes" if words else "word lists"),
        *(f"{len(knowledge.inventory):,}", f"{len(knowledge.drugs):,}"),
        extra={"summary": bool(public or texts or inventories or lists)},
    )
    return cleaner


def load_clinical(
    model: PathName | None = None, *, lang: PathName | None = None, **settings: Any
) -> ClinicalNormaliser:
    """A saved cleaner, or a language's starter one. It heeds the user's decisions by default.

    Args:
        model: The folder of a saved cleaner.
        lang: A language's code, or the folder of its plug-in.
        settings: To change `spelling`, `expand`, `certainty`, `decisions` or `usage`.
    """
    settings = {"decisions": True, **settings}
    if model is not None:
        cleaner = _checked(registry.load(as_path(model)), f"The model {model}")
        if lang is not None and load_language(lang).code != cleaner.language.code:
            raise NormbenchError(
                f"The model {model} is for '{cleaner.language.code}', not '{lang}'. Drop --lang."
            )
    elif lang is None:
        raise NormbenchError("Give --model, or --lang to use a language's starter lists.")
    else:
        language = load_language(lang)
        files = sorted((language.folder or Path()).glob(f"{FOLDER}/*.*"))
        built = kept_or_built(language, lambda: train_clinical(lang), "clinical", files)
        cleaner = _checked(built, f"The cleaner for '{lang}'")
    return cleaner.configure(**settings)


def discover_abbreviations(
    corpus: Files,
    abbreviations: Sequence[str] = (),
    *,
    lang: PathName | None = None,
    method: str = "phrases",
    limit: int = 10,
    min_count: int = 3,
    encoding: str | None = None,
) -> list[Expansion]:
    """Ranked expansions for the given abbreviations, or for those that the corpus seems to hold.

    Args:
        corpus: Files with a note a line, folders with a .txt file a note, or datasets of notes.
        abbreviations: Those to look for.
        lang: The notes' language. By default their stop words tell it.
        method: phrases, or a word space: ri, rp, ri_rp, rp_ri or ri+rp.
        limit: How many expansions to give for each.
        min_count: How often an abbreviation must occur to be found.
        encoding: That of the files, where it cannot be told.
    """
    language = load_language(lang)
    texts = read_notes(corpus, TextReader(encoding, language.alphabet))
    if not texts:
        raise NormbenchError("There are no notes to search. Give some with --corpus.")
    profile = Profile.of(language) if lang else _likeliest_profile(texts)
    return discover(texts, profile, several(abbreviations), method, limit, min_count)


def clinical_languages() -> list[Language]:
    return list(filter(has_profile, map(load_language, language_codes())))


def _checked(normaliser: object, what: str) -> ClinicalNormaliser:
    if not isinstance(normaliser, ClinicalNormaliser):
        raise NormbenchError(
            f"{what} is not for clinical notes, and has none of their safety rules. The clinical "
            "methods are clinical, siklosi-word, siklosi-context, wong and tengstrand."
        )
    return normaliser


def _is_dictionary(source: WordList) -> bool:
    return isinstance(source, str | PathLike) and is_hunspell(as_path(source))


def _inventory(source: Abbreviations, reader: TextReader) -> list[Entry]:
    if isinstance(source, Mapping):
        return [
            Entry(short, sense) for short, senses in source.items() for sense in several(senses)
        ]
    return read_inventory(as_path(source), reader)


def read_notes(corpus: Files, reader: TextReader) -> list[str]:
    """A line of a file is a note, and so is a whole .txt file in a folder."""
    notes = []
    for path in map(Path, several(corpus)):
        if (public := named_notes(path)) is not None:
            notes += public
            continue
        texts = (
            map(reader.read, sorted(path.rglob("*.txt"))) if path.is_dir() else reader.lines(path)
        )
        if not (found := list(filter(has_letter, texts))):
            raise NormbenchError(
                f"The corpus {display_name(path)} is empty: it holds no words. "
                "Give a file of notes as plain text, or a folder of .txt files."
            )
        notes += found
    return notes


def _likeliest_profile(texts: Sequence[str]) -> Profile:
    """That of the language whose stop words are commonest."""
    sample = " ".join(texts[:: 1 + len(texts) // _SAMPLED_NOTES])[:1_000_000]
    words = Counter(re.findall(r"\w\w+", sample.lower()))
    profile = max(
        map(Profile.of, clinical_languages()),
        key=lambda profile: sum(words[word] for word in profile.stop_words),
    )
    log.info(
        "Taking the notes for %s; --lang says otherwise",
        profile.language.name,
        extra={"summary": True},
    )
    return profile
