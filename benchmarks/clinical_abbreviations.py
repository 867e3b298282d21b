"""Expanding and discovering abbreviations. Needs the folder `prepared` beside NORMBENCH_DATA."""

import random
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import clinical_data as data
from clinical_data import sense_key, show

import normbench
from normbench.clinical.abbreviations.inventory import Inventory, key_of
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.cleaner import Cleaner
from normbench.clinical.discovery.discover import METHODS, discover
from normbench.clinical.lines import LineReader
from normbench.clinical.notes import Notes
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY
from normbench.core.decoding import TextReader
from normbench.languages.clinical_profile import Profile
from normbench.languages.registry import load_language

Sentences = Sequence[dict[str, Any]]

LEAST_OCCURRENCES = 5


def positions_given(cleaner: Cleaner, sentences: Sentences) -> tuple[int, int]:
    """Of the ambiguous spans."""
    verdicts = []
    for sentence in sentences:
        spans = sentence["spans"]
        ranked = cleaner.senses(sentence["text"], [(span["start"], span["end"]) for span in spans])
        verdicts += [
            bool(senses) and sense_key(senses[0][0]) == sense_key(span["sense"])
            for span, senses in zip(spans, ranked, strict=True)
            if span["ambiguous"]
        ]
    return sum(verdicts), len(verdicts)


def from_raw_text(cleaner: ClinicalNormaliser, sentences: Sentences) -> Counter[str]:
    counts = Counter[str]()
    results = cleaner.normalise_texts([sentence["text"] for sentence in sentences])
    for sentence, result in zip(sentences, results, strict=True):
        made = {change.start: change.replacement for change in result.without_flags().changes}
        for span in sentence["spans"]:
            form = made.get(span["start"])
            is_right = form is not None and sense_key(form) == sense_key(span["sense"])
            counts["left" if form is None else "right" if is_right else "wrong"] += 1
    return counts


def ordinary_changes(cleaner: ClinicalNormaliser, notes: Sequence[str]) -> tuple[list[str], int]:
    """The changed words that are no abbreviations, and how many such words there are.

    An abbreviation is a word that the inventories list and the dictionaries do not, so `US` and
    `meds` count as ordinary. So do the notes' own slips, when they are corrected.
    """
    knowledge, changed, total = data.english().knowledge, [], 0
    for note, result in zip(notes, cleaner.normalise_texts(notes), strict=True):
        touched = {at for c in result.without_flags().changes for at in range(c.start, c.end)}
        for word in data.words_in(note):
            key, after = word[0].lower(), note[word.end() : word.end() + 2]
            is_letter = len(key) == 1 and (
                re.match(r"[./&]|\d", after) or note[word.start() - 1] in "./&"
            )
            is_listed = knowledge.is_abbreviation(key) or key in knowledge.inventory
            is_word = knowledge.vocabulary.mark(key) & (
                DICTIONARY | CLINICAL
            ) and knowledge.profile.has_vowel(key)
            if is_letter or (is_listed and not is_word):
                continue
            total += 1
            if word.start() in touched:
                changed.append(word[0])
    return changed, total


def mtsamples(split: str, methods: Sequence[str]) -> None:
    sentences, notes = data.abbreviated(split), data.unseen_notes(split)
    for method in methods:
        cleaner = data.english(method)
        if isinstance(cleaner, Cleaner):
            show(
                f"{method}, ambiguous spans, positions given", *positions_given(cleaner, sentences)
            )
        counts = from_raw_text(cleaner, sentences)
        for outcome in ("right", "wrong", "left"):
            show(f"{method}, all spans from raw text, {outcome}", counts[outcome], counts.total())
        for case, texts in (("as written", notes), ("in lower case", [n.lower() for n in notes])):
            changed, total = ordinary_changes(cleaner, texts)
            show(f"{method}, ordinary words changed in notes {case}", len(changed), total, 2)


def gladis(split: str) -> None:
    """Learns from E3C's case reports and the training sentences, whose abbreviations are others."""
    notes = [row["text"] for row in data.rows("en-e3c-raw/cases.tsv")]
    notes += [row["tokens"] for row in data.rows("en-gladis-biomedical/train.tsv")]
    senses = defaultdict(list)
    for row in data.rows("en-gladis-biomedical/candidates.tsv"):
        senses[row["abbreviation"]].append(row["sense"])
    cleaner = normbench.train_clinical("en", notes=notes, abbreviations=senses)
    assert isinstance(cleaner, Cleaner)
    items, right, by_chance = data.rows(f"en-gladis-biomedical/{split}.tsv"), 0, 0.0
    for item in items:
        before = item["tokens"].split(" ")[: int(item["token_index"])]
        start = sum(len(token) + 1 for token in before)
        (ranked,) = cleaner.senses(item["tokens"], [(start, start + len(item["abbreviation"]))])
        right += bool(ranked) and sense_key(ranked[0][0]) == sense_key(item["sense"])
        keys = [sense_key(sense) for sense in senses[item["abbreviation"]]]
        by_chance += keys.count(sense_key(item["sense"])) / max(len(keys), 1)
    show("GLADIS, a sense at random", by_chance, len(items))
    show("GLADIS, clinical, positions given", right, len(items))


def swedish(split: str) -> None:
    """The 300 commonest long words of Wikipedia's medical text are cut after their second vowel."""
    notes = [
        re.sub(r"[(){}\[\]]", "", line) for line in data.lines("sv-medical-text/wikipedia_auto.txt")
    ]
    stop_words = Profile.of(load_language("sv")).stop_words
    counts = Counter(
        word for note in notes for word in note.lower().split()[1:-1] if word.isalpha()
    )
    short = {}
    for word, _ in counts.most_common():
        found = re.match(r"[^aeiouyåäö]*[aeiouyåäö]+[^aeiouyåäö]+", word)
        if (
            len(short) < 300
            and len(word) > 6
            and found
            and found[0] not in stop_words
            and len(found[0]) > 2
        ):
            short[word] = found[0]
    senses = defaultdict(list)
    for word, form in short.items():
        senses[form].append(word)
    chance, sentences = random.Random(0), []
    for line in data.lines("sv-medical-text/1177_manual.txt")[split == "test" :: 2]:
        text, spans = "", []
        for word in re.sub(r"[(){}\[\]]", "", line).split():
            if word in short and chance.random() < 0.6:
                is_ambiguous, end = len(senses[short[word]]) > 1, len(text) + len(short[word])
                spans.append(
                    {"start": len(text), "end": end, "sense": word, "ambiguous": is_ambiguous}
                )
                word = short[word] + "."
            text += word + " "
        sentences.append({"text": text, "spans": spans})
    cleaner = normbench.train_clinical("sv", notes=notes, abbreviations=senses)
    assert isinstance(cleaner, Cleaner)
    show("Swedish, ambiguous spans, positions given", *positions_given(cleaner, sentences))
    outcomes = from_raw_text(cleaner, sentences)
    show("Swedish, all spans from raw text", outcomes["right"], outcomes.total())


def discovery_pairs(texts: Sequence[str], profile: Profile, split: str) -> dict[str, list[str]]:
    """Vanderbilt's and Stetson's pairs that both occur; a checksum halves the abbreviations."""
    tables = [
        read_inventory(path, TextReader()) for path in data.inventories("vanderbilt", "stetson")
    ]
    inventory = Inventory.merge(tables)
    reader = LineReader(profile, inventory)
    notes = Notes.of(map(reader.symbols, texts))

    def occurs(text: str) -> bool:
        return len(notes.find(reader.symbols(text))) >= LEAST_OCCURRENCES

    keys = (key for key in inventory if zlib.crc32(key.encode()) % 2 == (split == "test"))
    pairs = {
        key: list(filter(occurs, inventory.senses(key)))
        for key in keys
        if key[0].isalpha() and occurs(key)
    }
    return {key: senses for key, senses in pairs.items() if senses}


def discovery(split: str) -> None:
    texts, profile = (
        data.lines("en-mtsamples-abbreviated/train.txt"),
        Profile.of(load_language("en")),
    )
    pairs = discovery_pairs(texts, profile, split)
    for method in METHODS:
        found = defaultdict(list)
        for short, sense, _ in discover(texts, profile, list(pairs), method):
            found[key_of(short)].append(sense_key(sense))
        hits = {key: [sense_key(s) in found[key] for s in senses] for key, senses in pairs.items()}
        single = [
            hit
            for key in pairs
            for s, hit in zip(pairs[key], hits[key], strict=True)
            if s.isalpha()
        ]
        show(
            f"discover {method}, pairs", sum(map(sum, hits.values())), sum(map(len, hits.values()))
        )
        show(f"discover {method}, pairs of one word", sum(single), len(single))
        show(
            f"discover {method}, abbreviations with any sense",
            sum(map(any, hits.values())),
            len(hits),
        )


if __name__ == "__main__":
    given = data.arguments(__doc__, "mtsamples", "gladis", "swedish", "discovery")
    if "mtsamples" in given.parts:
        mtsamples(given.split, (given.methods or "clinical,wong,tengstrand").split(","))
    for part in (gladis, swedish, discovery):
        if part.__name__ in given.parts:
            part(given.split)
