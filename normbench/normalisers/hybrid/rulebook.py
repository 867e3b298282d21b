"""What a language knows with no pairs, applied to whole documents."""

from dataclasses import replace

import numpy as np

from normbench.core.arrays import Floats, Ints, owners_of, sums_by_key
from normbench.languages.contexts import REACH, ContextRule
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.names import after_title_or_name, name_chances
from normbench.normalisers.hybrid.opinion import Opinion, places_of
from normbench.normalisers.hybrid.rule_table import COLUMN, COLUMNS, RuleTables
from normbench.normalisers.hybrid.rule_use import RuleUse
from normbench.normalisers.hybrid.rule_weights import IN_THE_DOCUMENT
from normbench.normalisers.hybrid.table import Table, number_words
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.loglinear import softmax

_ROUNDS = 3


class Rulebook:
    def __init__(self, background: Background) -> None:
        self.tables, self._language = RuleTables(background), background.language
        self._use = RuleUse(background.rules)
        self._contexts: dict[str, list[ContextRule]] = {}
        for rule in self._language.contexts:
            self._contexts.setdefault(rule.old, []).append(rule)

    def opinion(self, text: Text) -> Opinion:
        table = self.tables.shortlists(text.words)
        rows, starts = places_of(table.offsets, text.numbers)
        columns = self._of_document(text, table) | self._of_names(text, table, rows, starts)
        scores = table.features[rows, COLUMN["word score"]] + _weighed(columns)
        opinion = Opinion.of(table, text.numbers, softmax(scores, starts), COLUMN)
        return self._in_context(text, opinion)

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

    def _in_context(self, text: Text, opinion: Opinion) -> Opinion:
        """The first context rule that applies to a token sets the chance of its form."""
        plain = self._language.glyphs.spelt_out
        rules = {word: found for word in text.words if (found := self._contexts.get(plain(word)))}
        if not rules:
            return opinion
        forms = list(map(_straight, opinion.best_forms()))
        shares, tokens = opinion.shares.copy(), np.flatnonzero(text.among(frozenset(rules)))
        firsts, ends = (bounds[tokens].tolist() for bounds in text.window(REACH))
        for token, first, end in zip(tokens.tolist(), firsts, ends, strict=True):
            preceding, following = forms[first:token], forms[token + 1 : end]
            its_rules = rules[text.words[text.numbers[token]]]
            if rule := next((r for r in its_rules if r.applies(preceding, following)), None):
                places = slice(opinion.starts[token], opinion.starts[token + 1])
                options = [_straight(opinion.forms[row]) for row in opinion.rows[places]]
                shares[places] = _by_rule(rule, options, shares[places])
        return opinion.with_shares(shares)


def _weighed(columns: dict[str, Floats]) -> Floats:
    scores: Floats = np.zeros(len(columns["habit"]))
    for name, values in columns.items():
        scores += IN_THE_DOCUMENT[name] * values
    return scores


def _by_rule(rule: ContextRule, forms: list[str], shares: Floats) -> Floats:
    """The rule's form gets its chance, and the others share out the rest."""
    is_named = np.array(forms) == rule.new
    others = np.where(is_named, 0, shares + 1e-12)
    return np.where(is_named, rule.chance, (1 - rule.chance) * others / max(others.sum(), 1e-12))


def _straight(form: str) -> str:
    return form.replace("’", "'")
