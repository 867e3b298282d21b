"""Accuracy of `normbench terms`, learning from train and dev only.

    python benchmarks/terms_accuracy.py coding|ncbi [--dev]
    python benchmarks/terms_accuracy.py no-match BRAT [--dev]
    python benchmarks/terms_accuracy.py cleaning ABBREVIATION_TABLE [--dev]
    python benchmarks/terms_accuracy.py maccrobat BRAT --vocabulary F... [--pos MODEL] [--dev]

`--dev` learns from train and scores dev, which is how everything was tuned.
"""

import argparse
import random
import re
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import normbench
from normbench import Document, Extractor, Normaliser, Search, Terminology, render
from normbench.terms.extraction.tokens import tokenise
from normbench.terms.scoring.counts import share_an_id
from normbench.terms.scoring.scores import TermScores

MACCROBAT_TYPES = {"Disease_disorder": "Disease", "Medication": "*", "Sign_symptom": "Symptom"}
ONE_TYPE = {"*": "Disease"}


def ncbi(dev: bool) -> tuple[list[Document], list[Document]]:
    parts = (
        ("ncbi-disease:train", "ncbi-disease:dev") if dev else ("ncbi-disease", "ncbi-disease:test")
    )
    learned, scored = (normbench.read_annotated(part, types=ONE_TYPE) for part in parts)
    return learned, scored


def show(name: str, scores: TermScores) -> None:
    print(render(replace(scores, name=name), "table"), flush=True)


def coding(folder: Path, dev: bool) -> None:
    learned, scored = ncbi(dev)
    for name, examples in (("with examples", learned), ("MEDIC alone", [])):
        index = normbench.build_index("medic", folder / "index", examples=examples)
        show(f"NCBI Disease, {name}", normbench.evaluate_terms(scored, index=index))


def no_match(folder: Path, dev: bool, brat: Path) -> None:
    """What --min-fit costs in right codes, and saves in codes for phrases that are no disease."""
    learned, scored = ncbi(dev)
    index = normbench.build_index("medic", folder / "index", examples=learned)
    kinds = ("Medication", "Diagnostic_procedure", "Therapeutic_procedure", "Activity")
    documents = normbench.read_annotated(brat, types=dict.fromkeys(kinds, "*"))[::5]
    others = {span.text for document in documents for span in document.spans}
    for fit in (0.0, 0.5, 0.55, 0.6, 0.7):
        search, right = Search(min_fit=fit), []
        for document in scored:
            codings = index.code_all(
                [it.text for it in document.spans], search, context=document.text
            )
            for coding, span in zip(codings, document.spans, strict=True):
                right.append(
                    any(share_an_id(it.concept.ids, span.id) for it in coding.candidates[:1])
                )
        answered = sum(bool(index.code(phrase, search).candidates) for phrase in others)
        print(
            f"{fit}: first candidate right {sum(right) / len(right):.1%}; "
            f"a candidate for {answered / len(others):.0%} of {len(others)} other phrases"
        )


def mistyped(phrase: str, chance: random.Random) -> str:
    """One or two slips in the longest word, which must have six letters."""
    word = max(re.findall("[a-z]*", phrase), key=len)
    if len(word) < 6:
        return phrase
    typed = word
    for _ in range(chance.choice([1, 1, 2])):
        at, letter = chance.randrange(1, len(typed) - 1), chance.choice("aeioulnrst")
        before, one, two, after = typed[:at], typed[at], typed[at + 1], typed[at + 2 :]
        typed = before + chance.choice([two, two + one, letter + two, one + letter + two]) + after
    return phrase.replace(word, typed, 1)


def shortener(table: Path) -> Callable[[str], str]:
    """Abbreviates by a table of real ones, which neither the index nor the cleaner is given."""
    from normbench.clinical.abbreviations.tables import read_inventory
    from normbench.core.decoding import TextReader

    entries = sorted(read_inventory(table, TextReader()), key=lambda it: it.frequency or 0)
    shorts = {it.sense.lower(): it.abbreviation for it in entries if len(it.abbreviation) > 1}
    senses = "|".join(map(re.escape, sorted(filter(None, shorts), key=len, reverse=True)))
    pattern = re.compile(rf"\b(?:{senses})\b")
    return lambda phrase: pattern.sub(lambda found: shorts[found[0]], phrase.lower())


def cleaning(folder: Path, dev: bool, table: Path) -> None:
    """Each distinct mention on its own, as it is and spoiled, with and without cleaning."""
    learned, scored = ncbi(dev)
    index = normbench.build_index("medic", folder / "index", examples=learned)
    cleaner, chance = normbench.load_clinical(lang="en", decisions=False), random.Random(0)
    gold = {span.text: span.id for document in scored for span in document.spans}
    gold = {phrase: ids for phrase, ids in gold.items() if not phrase.isupper()}
    shortened = shortener(table)
    spoilers = {"misspelt": lambda phrase: mistyped(phrase, chance), "abbreviated": shortened}
    sets = {"as written": list(gold.items())}
    for name, spoil in spoilers.items():
        spoiled = ((phrase, spoil(phrase)) for phrase in gold)
        sets[name] = [(new, gold[old]) for old, new in spoiled if new.lower() != old.lower()]
    searches = {"ranked": Search(), "thesis": Search("thesis")}
    searches["thesis, no spelling"] = Search("thesis", spelling=False)
    for (name, phrases), (method, search) in product(sets.items(), searches.items()):
        rates = [
            sum(share_an_id(first_ids(index, it, search, own), ids) for it, ids in phrases)
            / len(phrases)
            for own in (None, cleaner)
        ]
        print(f"{name} ({len(phrases)}), {method}: {rates[0]:.1%}, cleaned first {rates[1]:.1%}")


def first_ids(
    index: Terminology, phrase: str, search: Search, cleaner: Normaliser | None
) -> Sequence[str]:
    candidates = index.code(phrase, search, cleaner=cleaner).candidates
    return candidates[0].concept.ids if candidates else ()


def ncbi_extraction(folder: Path, dev: bool) -> None:
    learned, scored = ncbi(dev)
    index = normbench.build_index("medic", folder / "index", examples=learned)
    started = time.process_time()
    crf = normbench.train_extractor(learned, index=index)
    print(f"Trained in {time.process_time() - started:.0f} s")
    extractors = {
        "crf": crf,
        "best-path 2": normbench.train_extractor(learned, index=index, method="best-path"),
        "coverage": normbench.coverage_extractor(index),
    }
    speeds(extractors, scored)
    show("NCBI Disease", normbench.evaluate_terms(scored, extractors=extractors))


def maccrobat(folder: Path, dev: bool, brat: Path, vocabularies: list[Path], pos: Path) -> None:
    """Of every ten documents, in order of name, seven are train, one dev and two test."""
    documents = normbench.read_annotated(brat, types=MACCROBAT_TYPES)
    last_learned, scored_places = (6, (7,)) if dev else (7, (8, 9))
    learned = [it for place, it in enumerate(documents) if place % 10 <= last_learned]
    scored = [it for place, it in enumerate(documents) if place % 10 in scored_places]
    types = {path: "Medication" for path in vocabularies if "drug" in path.name}
    index = normbench.build_index(["medic", *vocabularies], folder / "index", types=types)
    extractors = {"crf": normbench.train_extractor(learned, index=index)}
    taggers = [None, normbench.load_tagger(pos)] if pos else [None]
    for method, order, tagger in product(("forward", "best-path"), (2, 3, 4), taggers):
        extractors[f"{method} {order}{' pos' * bool(tagger)}"] = normbench.train_extractor(
            learned, index=index, method=method, order=order, pos=tagger
        )
    extractors["coverage"] = normbench.coverage_extractor(index)
    speeds({name: extractors[name] for name in ("crf", "best-path 4", "coverage")}, scored)
    show("MACCROBAT", normbench.evaluate_terms(scored, extractors=extractors))
    negation(scored)


def negation(documents: Sequence[Document]) -> None:
    """Of the gold spans, against MACCROBAT's POLARITY NEG."""
    right = found = wanted = 0
    for document in documents:
        assessed = normbench.assess_spans(document.text, document.spans)
        denied = {span.start for span in assessed if span.negated}
        gold = {span.start for span in document.spans if span.negated}
        right, found, wanted = right + len(gold & denied), found + len(denied), wanted + len(gold)
    print(f"Negation of {wanted} spans: precision {right / found:.1%}, recall {right / wanted:.1%}")


def speeds(extractors: dict[str, Extractor], documents: Sequence[Document]) -> None:
    """With cold caches, coding and negation included, once the compiled loops are loaded."""
    tokens = sum(len(tokenise(document.text)) for document in documents)
    for name, extractor in extractors.items():
        extractor.extract("Treated for pnuemonia.")
        extractor.terminology.code("pnuemonia")
        started = time.process_time()
        for document in documents:
            extractor.extract(document.text)
        print(f"{name}: {tokens / (time.process_time() - started):,.0f} tokens a second")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["coding", "no-match", "cleaning", "ncbi", "maccrobat"])
    parser.add_argument("data", nargs="?", type=Path, help="BRAT folder, or abbreviation table")
    parser.add_argument("--vocabulary", type=Path, action="append", default=[])
    parser.add_argument("--pos", type=Path)
    parser.add_argument("--dev", action="store_true")
    given = parser.parse_args()
    if given.task in ("no-match", "cleaning", "maccrobat") and not given.data:
        parser.error(f"{given.task} needs its data")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if given.task == "maccrobat":
            maccrobat(folder, given.dev, given.data, given.vocabulary, given.pos)
        elif given.task in ("cleaning", "no-match"):
            {"cleaning": cleaning, "no-match": no_match}[given.task](folder, given.dev, given.data)
        else:
            {"coding": coding, "ncbi": ncbi_extraction}[given.task](folder, given.dev)


if __name__ == "__main__":
    main()
