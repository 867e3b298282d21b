"""The forms that a plug-in's rules give a word, and what the word alone says for each."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from normbench.core.arrays import Floats, Packed, offsets_of, owners_of
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.tokens import has_letter, is_well_formed, is_word
from normbench.fst.edit_search import EditSearch
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.memory import ShortlistMemory
from normbench.normalisers.hybrid.rule_weights import OF_THE_WORD
from normbench.normalisers.hybrid.script import Script
from normbench.normalisers.hybrid.table import Table
from normbench.normalisers.hybrid.trimmings import Trimmer
from normbench.normalisers.hybrid.vocabulary import Columns
from normbench.normalisers.loglinear import best_first, softmax

MOST_RULES = 8
"""How many of the rules that lead to a form are recorded."""
COLUMNS = (*OF_THE_WORD, "frequency", "in lexicon", "letter forms", "in doubt", "word score")
COLUMN = {name: number for number, name in enumerate(COLUMNS)}

_GUESSED, _NEAREST = 8, 8
_WITHIN, _MARGIN = 1.3, 0.6
_JUDGED, _LONGEST = 10, 8
_LEAST_LIKELY = 1e-4
_TRUSTED_FREQUENCY = 2.5
_SHORTEST_VARIANT = 4
_MOST_DISCOUNT, _AMPLE_RULES = 0.45, 40
_ONE_LETTER = str.maketrans("uj", "vi")


class RuleTables:
    def __init__(self, background: Background) -> None:
        self.background, language = background, background.language
        self.weights = np.array(list(OF_THE_WORD.values()))
        self._fixed = {word: word for word in language.archaic}
        self._fixed |= {language.glyphs.spelt_out(old): new for old, new in language.words.items()}
        self._in_doubt: dict[str, list[str]] = {}
        for rule in language.contexts:
            self._in_doubt.setdefault(rule.old, []).append(rule.new)
        # A listed spelling also stands for those near it, as hafver does for haffwer.
        self._variants = {
            old: new
            for old, new in self._fixed.items()
            if len(old) >= _SHORTEST_VARIANT and old.isalpha() and old != new
        }
        self._costs = np.array([*(rule.cost for rule in background.rules.in_order), 0.0])
        # The fewer rules a plug-in has, the less it means that an edit is not among them.
        self._unruled_discount = _MOST_DISCOUNT * max(1 - len(language.rules) / _AMPLE_RULES, 0)
        lexicon = background.lexicon
        self._search = EditSearch(lexicon.trie, self._targets(), background.rules)
        letters = map(chr, np.flatnonzero(np.bincount(lexicon.trie.labels)).tolist())
        self._script = Script([*letters, *language.words, *(rule.old for rule in language.rules)])
        known = {*self._fixed, *self._in_doubt}
        self._trimmer = Trimmer(language.glyphs, known.__contains__, language.elisions)
        self._memory = ShortlistMemory(self._compute)

    def _targets(self) -> Floats:
        """The frequencies of the words that the search may end in."""
        lexicon, standard = self.background.lexicon, self.background.vocabulary.standard
        assert standard is not None
        trusted = (standard.standing > 0) | (lexicon.listed > 0)
        frequencies = lexicon.frequencies * (trusted | (lexicon.frequencies >= _TRUSTED_FREQUENCY))
        variants = lexicon.trie.find(Packed.of(list(self._variants)))
        frequencies[variants[variants > 0]] = _TRUSTED_FREQUENCY
        return frequencies

    def shortlists(self, words: Sequence[str]) -> Table:
        """Each row has `COLUMNS`, and then the numbers of its rules, with -1 for none."""
        return self._memory.shortlists(words)

    def testimony(self, word: str) -> dict[str, dict[str, float]]:
        table, shown = self.shortlists([word]), ("rule distance", "frequency")
        return {
            form: {"rules rank": rank, **{name: row[COLUMN[name]] for name in shown}}
            for rank, (form, row) in enumerate(
                zip(table.forms, table.features.tolist(), strict=True), 1
            )
        }

    def _compute(self, words: Sequence[str]) -> Table:
        def of_batch(batch: Sequence[str]) -> Table:
            return self._trimmer.table(batch, self._of_bare_words)

        return Table.stack(in_parallel(of_batch, in_batches(words)))

    def _of_bare_words(self, words: Sequence[str]) -> Table:
        parts = [self.background.peel(word, self._script) for word in words]
        cores = [core for _, core, _ in parts]
        table = self._describe(cores, self._reached(cores))
        if self.background.vocabulary.judge:
            table = self._likeliest(table, _JUDGED)
            self._fill(table.features, self.background.vocabulary.recognise(table.forms))
        table = self._likeliest(table, _LONGEST)
        owners = table.owners.tolist()
        forms = [parts[i][0] + f + parts[i][2] for i, f in zip(owners, table.forms, strict=True)]
        # What is left of a word without its strange letters may be a word, but the whole is none.
        has_strange_letters = np.array(
            [has_letter(before + after) for before, _, after in parts], bool
        )
        table.features[has_strange_letters[owners], COLUMN["standard"]] = 0
        return table._replace(forms=forms)

    def _reached(self, words: Sequence[str]) -> list[dict[str, str]]:
        """For each word its forms, each with the spelling that the rules reached on the way."""
        open_words = [
            word
            for word in words
            if is_word(word) and word not in self._fixed and self._script.foreign(word) != word
        ]
        nearest = self._search.nearest(open_words, _WITHIN, _NEAREST, _MARGIN)
        guesses = self.background.guess(open_words, _GUESSED)
        found = {
            word: [*(match.form for match in matches), *guessed]
            for word, matches, guessed in zip(open_words, nearest, guesses, strict=True)
        }
        lists = []
        for word in words:
            forms = {word: word}
            foreign = self._script.foreign(word)
            for spelling in filter(is_well_formed, found.get(word, ())):
                if not foreign or self._script.foreign(spelling) == foreign:
                    form = self._variants.get(spelling, spelling)
                    forms[form] = form if spelling == form else forms.get(form, spelling)
            for form in (self._fixed.get(word, word), *self._in_doubt.get(word, ())):
                forms.setdefault(form, form)
            lists.append(forms)
        return lists

    def _describe(self, words: Sequence[str], lists: list[dict[str, str]]) -> Table:
        by_grammar = [self.background.rewritten(word) for word in words]
        for found, outputs in zip(lists, by_grammar, strict=True):
            found |= {form: form for form in outputs}
        forms, offsets = list(chain.from_iterable(lists)), offsets_of(list(map(len, lists)))
        owners, packed = owners_of(offsets), Packed.of(forms)
        sources = [words[owner] for owner in owners.tolist()]
        spellings = Packed.of([spelling for found in lists for spelling in found.values()])
        distances, rules = self.background.rules.traced(words, spellings, owners, MOST_RULES)
        grammar = np.array([by_grammar[i].get(f, -1.0) for i, f in zip(owners, forms, strict=True)])
        unruled = np.round(distances - self._costs[rules].sum(axis=1)) * (grammar < 0)
        distances = distances * (grammar < 0) - self._unruled_discount * unruled
        pairs = list(zip(sources, forms, strict=True))
        edits = cpdist(sources, forms, scorer=Levenshtein.distance)
        said = self.background.describe(words, packed, owners)
        with_enclitic = said["in lexicon"] * bool(self.background.language.enclitics)
        columns = {
            **said,
            **self.background.vocabulary.recognise(forms, ask_judge=False),
            "rule distance": distances,
            "distance by letter": distances / (Packed.of(sources).lengths + 1),
            "edit distance": edits,
            "unchanged": edits == 0,
            "length": packed.lengths,
            "spaces": [form.count(" ") for form in forms],
            "hyphens": [form.count("-") for form in forms] * (1 - with_enclitic),
            "unruled edits": unruled,
            "one letter changed": (edits > 0) & (Packed.of(sources).lengths == 1),
            "fixed form": [self._fixed.get(word) == form for word, form in pairs],
            "letter forms": [_letters(word) == _letters(form) for word, form in pairs],
            "in doubt": [word in self._in_doubt for word in sources],
            "from grammar": grammar >= 0,
            "grammar cost": np.maximum(grammar, 0),
        }
        features = np.zeros((len(forms), len(COLUMNS)), np.float32)
        self._fill(features, columns)
        return Table(words, forms, offsets, np.hstack([features, rules], dtype=np.float32))

    def _fill(self, features: Floats, columns: Columns) -> None:
        """Also the columns that follow from the others."""
        for name in columns.keys() & COLUMN.keys():
            features[:, COLUMN[name]] = columns[name]
        column = {name: features[:, number] for name, number in COLUMN.items()}
        column["standard"][:] = np.maximum(column["standard"], column["in word list"])
        column["name"][:] *= 1 - column["standard"]
        unknown = 1 - column["standard"] - column["name"]
        column["standard frequency"][:] = column["standard"] * column["frequency"]
        column["other frequency"][:] = (1 - column["standard"]) * column["frequency"]
        column["unknown letters cost"][:] = unknown * column["letters cost"]
        column["unknown length"][:] = unknown * column["length"]
        column["unknown compound"][:] = unknown * self.background.language.compounds
        column["unchanged standard"][:] = column["unchanged"] * column["standard"]
        column["unchanged frequency"][:] = column["unchanged"] * column["standard frequency"]
        column["word score"][:] = (features[:, : len(self.weights)] * self.weights).sum(axis=1)

    def _likeliest(self, table: Table, most: int) -> Table:
        """The word itself always stays, and so does what a context rule may ask for."""
        shares = softmax(table.features[:, COLUMN["word score"]].astype(float), table.offsets)
        order, owners = best_first(shares, table.offsets), table.owners
        ranks = np.arange(len(order)) - table.offsets[owners]
        needed = table.features[:, COLUMN["unchanged"]] > 0
        for number, word in enumerate(table.words):
            if wanted := self._in_doubt.get(word):
                rows = slice(*table.offsets[number : number + 2])
                needed[rows] |= [form in wanted for form in table.forms[rows]]
        return table.take(
            order[((ranks < most) & (shares[order] >= _LEAST_LIKELY)) | needed[order]]
        )


def _letters(word: str) -> str:
    """Blind to the shapes of u and v, and of i and j."""
    return word.translate(_ONE_LETTER).replace("vv", "w")
