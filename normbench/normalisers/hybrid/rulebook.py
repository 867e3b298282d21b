"""What a language knows with no pairs, applied to whole documents."""

from dataclasses import replace

import numpy as np

from normbench.core.arrays import Floats, Ints, owners_of, sums_by, sums_by_key
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.context_rules import ContextRules
from normbench.normalisers.hybrid.names import after_title_or_name, name_chances
from normbench.normalisers.hybrid.opinion import Opinion, places_of
from normbench.normalisers.hybrid.rule_table import COLUMN, COLUMNS, RuleTables
from normbench.normalisers.hybrid.rule_use import RuleUse
from normbench.normalisers.hybrid.rule_weights import IN_THE_DOCUMENT
from normbench.normalisers.hybrid.table import Table, number_words
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.loglinear import softmax

_ROUNDS = 3
_SLIGHT = 0.38


class Rulebook:
    def __init__(self, background: Background) -> None:
        self.tables, self._language = RuleTables(background), background.language
        self._use = RuleUse(background.rules)
        self._contexts = ContextRules(self._language)

    def opinion(self, text: Text) -> Opinion:
        table = self.tables.shortlists(text.words)
        rows, starts = places_of(table.offsets, text.numbers)
        columns = self._of_document(text, table) | self._of_names(text, table, rows, starts)
        columns["far from a right word"] = _far_from_a_right_word(table)[rows]
        scores = table.features[rows, COLUMN["word score"]] + _weighed(columns)
        opinion = Opinion.of(table, text.numbers, softmax(scores, starts), COLUMN)
        return self._contexts.applied(text, opinion)

    def _of_document(self, text: Text, table: Table) -> dict[str, Floats]:
        """Each distinct word of a document is judged by what the others seem to be."""
        keys = text.documents * len(text.words) + text.numbers
        keys, entry_of_token = np.unique(keys, return_inverse=True)
        documents, words = np.divmod(keys, len(text.words))
        rows, starts = places_of(table.offsets, words)
        entries, rules = owners_of(starts), table.features[rows, len(COLUMNS) :].astype(np.int64)
        plain = [self._language.glyphs.spelt_out(word) for word in text.words]
        modern = self._use.modern_places(plain).take(words)
        form_keys = documents[entries] * len(table.forms) + number_words(table.forms)[1][rows]
        scores = alone = table.features[rows, COLUMN["word score"]].astype(np.float64)
        known = table.features[rows, COLUMN["standard"]] + table.features[rows, COLUMN["name"]]
        for _ in range(_ROUNDS):
            shares = softmax(scores, starts)
            elsewhere = np.maximum(sums_by_key(form_keys, shares) - shares, 0)
            columns = {
                "habit": self._use.gains(documents, modern, entries, rules, shares * known),
                "used elsewhere": np.log1p(3 * elsewhere),
            }
            scores = alone + _weighed(columns)
        places = places_of(starts, entry_of_token).codes
        return {name: values[places] for name, values in columns.items()}

    def _of_names(self, text: Text, table: Table, rows: Ints, starts: Ints) -> dict[str, Floats]:
        """Keeping the name Browne says nothing of the colour browne, so each token is judged."""
        tokens = owners_of(starts)
        firsts = table.offsets[:-1]
        likeliest = replace(text, words=[table.forms[row] for row in firsts.tolist()])
        is_common = table.features[firsts, COLUMN["standard"]][text.numbers] > 0
        is_name = table.features[firsts, COLUMN["name"]][text.numbers] > 0
        announced = after_title_or_name(likeliest, is_name, self._language)
        chances = name_chances(likeliest, is_common, self._language)
        naming = np.where(announced, 1.0, chances)[tokens]
        small = (~text.capitalised & (text.in_document(text.capitalised) > 0))[tokens]

        def column(name: str) -> Floats:
            return table.features[:, COLUMN[name]].take(rows)

        return {
            "small name": small * column("name"),
            "small accepted name": small * column("name") * column("accepted"),
            "small unknown": small * (1 - column("standard")),
            "small other frequency": small * column("other frequency"),
            "name as a name": naming * column("name"),
            "unknown as a name": naming * (1 - column("standard")),
            "distance as a name": naming * column("rule distance"),
            "unruled edits as a name": naming * column("unruled edits"),
            "frequency as a name": naming * column("other frequency"),
            "letter forms as a name": naming * column("letter forms"),
            "letter forms after a title": announced[tokens] * column("letter forms"),
        }


def _far_from_a_right_word(table: Table) -> Floats:
    """A rare right word may be a slight variant of a common one, but seldom a distant one."""
    is_right = sums_by(table.owners, table.features[:, COLUMN["unchanged standard"]])[table.owners]
    beyond: Floats = np.maximum(table.features[:, COLUMN["rule distance"]] - _SLIGHT, 0)
    return beyond * is_right


def _weighed(columns: dict[str, Floats]) -> Floats:
    scores: Floats = np.zeros(len(columns["habit"]))
    for name, values in columns.items():
        scores += IN_THE_DOCUMENT[name] * values
    return scores
