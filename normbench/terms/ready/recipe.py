"""What a plug-in says its ready terminology is made of."""

import re
from pathlib import Path
from typing import NamedTuple, Self

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, require_readable_version, unknown_name
from normbench.corpora.term_datasets import TERM_DATASETS
from normbench.formats.tables import Layout, read_table
from normbench.languages.language import Language
from normbench.languages.plugin import check_table, read_toml
from normbench.languages.term_profile import FORMAT_VERSION, terms_file
from normbench.terms.concepts import Concept

RECIPE_FILE, CONCEPTS_FILE = "ready.toml", "concepts.tsv"

_KEYS = {
    "format_version": "a whole number from 1 up",
    "vocabularies": "a list of text",
    "drugs": "a list of text",
    "drug_forms": "text",
}
_COLUMNS = Layout(
    {column: (column,) for column in ("type", "name", "synonyms", "id")},
    required=("type", "name"),
    order=("type", "name", "synonyms", "id"),
    separators="\t",
    comment=re.compile("#"),
)


class Recipe(NamedTuple):
    vocabularies: list[str]
    drugs: list[str]
    drug_forms: frozenset[str]
    own_concepts: Path | None

    @classmethod
    def of(cls, language: Language) -> Self:
        if not has_recipe(language):
            raise NormbenchError(
                f"There is no ready terminology for '{language.code}'. Build one with `normbench "
                f"terms index VOCABULARY --lang {language.code} -o INDEX`, and give --index INDEX."
            )
        path = terms_file(language, RECIPE_FILE)
        table = read_toml(path) if path else {}
        require_readable_version(str(path), table.get("format_version"), FORMAT_VERSION)
        check_table(table, _KEYS, str(path))
        vocabularies, drugs = table.get("vocabularies", []), table.get("drugs", [])
        for name in (*vocabularies, *drugs):
            if name not in TERM_DATASETS:
                raise NormbenchError(f"{path}: {unknown_name('dataset', name, TERM_DATASETS)}")
        forms = frozenset(table.get("drug_forms", "").split())
        return cls(vocabularies, drugs, forms, terms_file(language, CONCEPTS_FILE))

    def read_own_concepts(self) -> list[Concept]:
        """Most have no id, since their name says which concept of the sources they are."""
        if self.own_concepts is None:
            return []
        table, concepts = read_table(self.own_concepts, TextReader(), _COLUMNS), []
        for row in table.body():
            kind, name = table.cell(row, "type"), table.cell(row, "name")
            if not (kind and name):
                raise NormbenchError(f"{table.place(row)}: a concept needs a type and a name.")
            synonyms = tuple(filter(None, table.cell(row, "synonyms").split("|")))
            concepts.append(Concept(table.cell(row, "id"), name, synonyms, (kind,), kind))
        return concepts


def has_recipe(language: Language) -> bool:
    return any(terms_file(language, name) for name in (RECIPE_FILE, CONCEPTS_FILE))
