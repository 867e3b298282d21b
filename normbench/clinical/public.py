"""The downloads that `--public` adds, as a profile's `[public]` table names them."""

from dataclasses import replace
from pathlib import Path

from normbench.clinical.abbreviations.tables import read_inventory
from normbench.clinical.data import ClinicalData
from normbench.clinical.spelling.drugs import read_drugs
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.corpora.dictionaries import dictionary
from normbench.corpora.download import remote_files
from normbench.corpora.r_data import read_r_column
from normbench.languages.clinical_profile import Profile
from normbench.languages.word_sources import wordfreq_probabilities

_FILE_LISTS = ("notes", "abbreviations", "words", "drugs")
_SHORTEST_WORD = 4
_SHORTEST_DRUG = 5
_ORDINARY_WORD = 1e-6


def with_public_data(data: ClinicalData, profile: Profile) -> ClinicalData:
    public, files = profile.public, remote_files()
    names = {name for key in _FILE_LISTS for name in public.get(key, ())}
    if not (names or public.get("dictionaries")) or not names <= files.keys():
        raise NormbenchError(
            f"normbench knows no public notes for {profile.language.name}. "
            "Drop --public, and give your own with --corpus and --abbreviations."
        )

    def fetched(key: str) -> list[Path]:
        return [files[name].fetch() for name in public.get(key, ())]

    notes = (note for path in fetched("notes") for note in read_r_column(path, public["column"]))
    inventories = [read_inventory(path, TextReader()) for path in fetched("abbreviations")]
    dictionaries = [dictionary(code).fetch()[0] for code in public.get("dictionaries", ())]
    return replace(
        data,
        notes=[*data.notes, *dict.fromkeys(notes)],
        inventories=[*data.inventories, *inventories],
        word_lists=[*data.word_lists, *map(_words, fetched("words"))],
        drugs=[*_drugs(fetched("drugs"), profile), *data.drugs],
        dictionaries=[*data.dictionaries, *dictionaries],
    )


def _words(path: Path) -> dict[str, float]:
    """Without the list's abbreviations and the pieces of its hyphenated words."""
    entries = (line.strip().removesuffix("'s") for line in TextReader().lines(path))
    return {
        entry: 0.0
        for entry in entries
        if entry.isalpha() and entry[1:].islower() and len(entry) >= _SHORTEST_WORD
    }


def _drugs(paths: list[Path], profile: Profile) -> list[dict[str, str]]:
    """Without the brands that are ordinary words too, like Today and Balance."""
    general = wordfreq_probabilities(profile.language) if paths else {}
    return [
        {
            name: drug
            for name, drug in read_drugs(path, TextReader()).items()
            if len(name) >= _SHORTEST_DRUG and general.get(name, 0.0) < _ORDINARY_WORD
        }
        for path in paths
    ]
