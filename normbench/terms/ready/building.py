"""The concepts of a ready terminology: its sources, weeded and joined, and the plug-in's own."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from normbench.clinical.spelling.drugs import read_drugs
from normbench.core.decoding import TextReader
from normbench.corpora.term_datasets import paths_of
from normbench.languages.clinical_profile import starter_file
from normbench.languages.language import Language
from normbench.languages.term_profile import TermProfile
from normbench.terms.coding.aids import common_words
from normbench.terms.coding.definitions import is_short_form
from normbench.terms.concepts import Concept, bare_id
from normbench.terms.index.examples import Example
from normbench.terms.ready.joining import Joiner
from normbench.terms.ready.recipe import Recipe
from normbench.terms.vocabularies.drug_pages import MEDICATION, read_drug_pages
from normbench.terms.vocabularies.reading import read_vocabularies
from normbench.terms.words import WordForms, exact_key

# The plug-in's word on a name outweighs that of any source.
_VOTES = 3
_SHORTEST_SYNONYM = 4


def ready_concepts(
    language: Language, profile: TermProfile
) -> tuple[list[Concept], Counter[Example]]:
    """With the plug-in's own names as examples, which settles those that sources share."""
    recipe, weeder = Recipe.of(language), _Weeder(language, profile)
    joiner = Joiner(WordForms(profile))
    files = {name: paths_of(name, ["vocabulary"]) for name in (*recipe.vocabularies, *recipe.drugs)}
    for name in recipe.vocabularies:
        joiner.add(weeder.weeded(read_vocabularies(files[name], TextReader(), language.code)))
    first_ids = {concept.id for concept in joiner.concepts if ":" not in concept.id}
    for path in (path for name in recipe.drugs for path in files[name]):
        joiner.add(weeder.weeded(read_drug_pages(path, recipe.drug_forms)), among_themselves=True)

    listed = [(own, joiner.overrule(own)) for own in recipe.read_own_concepts()]
    keep, votes = first_ids | {joined.id for _, joined in listed}, Counter[Example]()
    for own, joined in listed:
        for name in (own.name, *own.synonyms):
            joiner.absorb(name, joined, keep)
            votes[Example(name, joined.ids[:1])] = _VOTES
    for drug in _unlisted_drugs(language, joiner.joined()):
        joiner.overrule(drug)
    return joiner.joined(), votes


def _unlisted_drugs(language: Language, concepts: Iterable[Concept]) -> Iterator[Concept]:
    """Those that the cleaner knows and no source does."""
    if not (path := starter_file(language, "drugs.txt")).is_file():
        return
    named = {name.lower() for concept in concepts for name in (concept.name, *concept.synonyms)}
    for name in read_drugs(path, TextReader()):
        if name not in named and len(name) >= _SHORTEST_SYNONYM:
            yield Concept("", name.capitalize(), (), (MEDICATION,), MEDICATION)


class _Weeder:
    """Sources list names that in a note mean something else: FH, Plan, Capital, blood pressure."""

    def __init__(self, language: Language, profile: TermProfile) -> None:
        self._ordinary, self._common = set(profile.ordinary), common_words(language)
        self._degrees, self._illness = set(profile.cues["particulars"]), profile.illness_words

    def weeded(self, concepts: Iterable[Concept]) -> Iterator[Concept]:
        """The children of a concept that goes are handed to its parents."""
        concepts = list(concepts)
        gone = {bare_id(one.id): one.parents for one in concepts if self._is_no_term(one)}

        def living(parents: Iterable[str], depth: int = 0) -> Iterator[str]:
            for parent in parents:
                if bare_id(parent) not in gone:
                    yield parent
                elif depth < len(gone):
                    yield from living(gone[bare_id(parent)], depth + 1)

        for concept in concepts:
            if bare_id(concept.id) not in gone:
                synonyms = (name for name in concept.synonyms if self._is_safe(name, concept))
                yield replace(
                    concept,
                    synonyms=tuple(synonyms),
                    loose_synonyms=(),
                    types=(concept.group,),
                    parents=tuple(living(concept.parents)),
                )

    def _is_no_term(self, concept: Concept) -> bool:
        """A degree is no part of a symptom's name: a severe headache is a headache."""
        name = exact_key(concept.name)
        is_graded = concept.group == "Symptom" and name.partition(" ")[0] in self._degrees
        # OMIM, which writes in capitals, lists traits beside diseases: BODY HEIGHT.
        is_trait = (
            concept.name.isupper()
            and self._common.issuperset(name.split())
            and self._illness.isdisjoint(name.split())
        )
        return name in self._ordinary or is_graded or is_trait

    def _is_safe(self, synonym: str, concept: Concept) -> bool:
        # The index takes a name without its brackets too.
        synonym = synonym.partition(" (")[0]
        name = exact_key(synonym)
        is_abbreviation = is_short_form(synonym) and (len(synonym) < 6 or synonym.isupper())
        if is_abbreviation or len(name) < _SHORTEST_SYNONYM or name in self._ordinary:
            return False
        return concept.group != MEDICATION or not self._common.issuperset(name.split())
