"""Expanding and discovering abbreviations."""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence

import clinical_data as data
from doc_tables import markdown, percent

from normbench.clinical.abbreviations.inventory import Inventory, key_of
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.cleaner import Cleaner
from normbench.clinical.discovery.discover import METHODS, discover
from normbench.clinical.lines import LineReader
from normbench.clinical.notes import Notes
from normbench.core.decoding import TextReader
from normbench.corpora.abbreviating import sense_key
from normbench.corpora.conversions.mtsamples import abbreviated_sentences
from normbench.languages.clinical_profile import Profile
from normbench.languages.registry import load_language

LEAST_OCCURRENCES = 5


def positions_given(cleaner: Cleaner) -> float:
    """The share of the ambiguous spans whose first sense is right."""
    verdicts = []
    for sentence in abbreviated_sentences("test"):
        ranked = cleaner.senses(sentence.text, [(span.start, span.end) for span in sentence.spans])
        verdicts += [
            bool(senses) and sense_key(senses[0][0]) == sense_key(span.sense)
            for span, senses in zip(sentence.spans, ranked, strict=True)
            if span.ambiguous
        ]
    return sum(verdicts) / len(verdicts)


def from_raw_text(cleaner: ClinicalNormaliser) -> Counter[str]:
    sentences, counts = list(abbreviated_sentences("test")), Counter[str]()
    results = cleaner.normalise_texts([sentence.text for sentence in sentences])
    for sentence, result in zip(sentences, results, strict=True):
        made = {change.start: change.replacement for change in result.without_flags().changes}
        for span in sentence.spans:
            if span.start not in made:
                counts["left"] += 1
            elif sense_key(made[span.start]) == sense_key(span.sense):
                counts["right"] += 1
            else:
                counts["wrong"] += 1
    return counts


def expansion_table() -> str:
    rows = []
    for method in ("clinical", "wong", "tengstrand"):
        cleaner = data.english(method)
        counts = from_raw_text(cleaner)
        shares = [counts[outcome] / counts.total() for outcome in ("right", "wrong", "left")]
        given = positions_given(cleaner) if isinstance(cleaner, Cleaner) else None
        rows.append([f"`{method}`", *map(percent, (*shares, given))])
    headings = ["Method", "Right", "Wrong", "Flagged or left", "Ambiguous, positions given"]
    return markdown(headings, rows)


def discovery_pairs(texts: Sequence[str], profile: Profile) -> dict[str, list[str]]:
    """Vanderbilt's and Stetson's pairs that both occur; a checksum halves the abbreviations."""
    paths = data.public_files("abbreviations")
    counted = [path for path in paths if re.search("vanderbilt|stetson", path.parent.name)]
    tables = [read_inventory(path, TextReader()) for path in counted]
    inventory = Inventory.merge(tables)
    reader = LineReader(profile, inventory)
    notes = Notes.of(map(reader.symbols, texts))

    def occurs(text: str) -> bool:
        return len(notes.find(reader.symbols(text))) >= LEAST_OCCURRENCES

    keys = (key for key in inventory if zlib.crc32(key.encode()) % 2 == 1)
    pairs = {
        key: list(filter(occurs, inventory.senses(key)))
        for key in keys
        if key[0].isalpha() and occurs(key)
    }
    return {key: senses for key, senses in pairs.items() if senses}


def discovery_table() -> str:
    texts, profile = data.notes("mtsamples", "train"), Profile.of(load_language("en"))
    pairs, rows = discovery_pairs(texts, profile), []
    wanted = [(key, sense) for key, senses in pairs.items() for sense in senses]
    one_word = [(key, sense) for key, sense in wanted if sense.isalpha()]
    for method in METHODS:
        found = defaultdict(list)
        for short, sense, _ in discover(texts, profile, list(pairs), method):
            found[key_of(short)].append(sense_key(sense))
        hits = {(key, sense) for key, sense in wanted if sense_key(sense) in found[key]}
        shares = (
            len(hits) / len(wanted),
            len(hits.intersection(one_word)) / len(one_word),
            len({key for key, _ in hits}) / len(pairs),
        )
        rows.append([f"`{method}`", *map(percent, shares)])
    counted = [
        f"{len(wanted)} pairs",
        f"{len(one_word)} of one word",
        f"{len(pairs)} abbreviations",
    ]
    return markdown(["Method", *counted], rows)


if __name__ == "__main__":
    print(expansion_table(), discovery_table(), sep="\n\n")
