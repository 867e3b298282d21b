"""The trie search against a brute force that shares no code with it."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from normbench.core.arrays import Packed
from normbench.fst.edit import Edit
from normbench.fst.edit_search import Compounding, EditSearch
from normbench.fst.edit_table import EditTable
from normbench.fst.trie import Trie

# ä and ĉ share a bit in the search's letter sets.
LETTERS = "abcäĉ"
words = st.text(LETTERS, min_size=1, max_size=6)
lexicons = st.dictionaries(words, st.integers(1, 4), min_size=1, max_size=25)
edit_lists = st.lists(
    st.builds(
        Edit,
        old=st.text(LETTERS, max_size=2),
        new=st.text(LETTERS, max_size=3),
        cost=st.integers(1, 20).map(lambda twentieths: twentieths / 20),
        left=st.sampled_from(["", "", "^", "[ab]"]),
        right=st.sampled_from(["", "", "$", "c"]),
    ).filter(lambda edit: edit.old != edit.new),
    max_size=12,
)
thresholds = st.sampled_from([0, 0.5, 1, 1.75, 3])


def distance(word, form, edits):
    """In thousandths."""

    @cache
    def rest(i, j):
        if (i, j) == (len(word), len(form)):
            return 0
        steps = [(1, 0, 1000), (0, 1, 1000), (1, 1, 1000 * (word[i : i + 1] != form[j : j + 1]))]
        steps += [
            (len(edit.old), len(edit.new), round(1000 * edit.cost))
            for edit in edits
            if word.startswith(edit.old, i)
            and form.startswith(edit.new, j)
            and re.search(f"(?:{edit.left})$", word[:i])
            and re.match(edit.right, word[i + len(edit.old) :])
        ]
        return min(
            cost + rest(i + read, j + written)
            for read, written, cost in steps
            if i + read <= len(word) and j + written <= len(form)
        )

    return rest(0, 0)


def search_of(lexicon, edits=(), compounding=None):
    trie = Trie.of(list(lexicon))
    frequencies = np.zeros(len(trie.labels), np.float32)
    frequencies[trie.find(Packed.of(list(lexicon)))] = list(lexicon.values())
    return EditSearch(trie, frequencies, EditTable(edits), compounding)


@settings(max_examples=300)
@given(lexicons, edit_lists, st.lists(words, min_size=1, max_size=3), thresholds, st.integers(1, 5))
def test_the_search_equals_brute_force(lexicon, edits, queries, threshold, limit):
    found = search_of(lexicon, edits).nearest(queries, threshold, limit)
    for word, matches in zip(queries, found, strict=True):
        ranked = sorted((distance(word, f, edits), -n, len(f), f) for f, n in lexicon.items())
        expected = [(form, cost / 1000) for cost, *_, form in ranked if cost <= 1000 * threshold]
        assert matches == expected[:limit]


@settings(max_examples=100)
@given(
    st.dictionaries(
        st.text("abä", min_size=1, max_size=3), st.integers(1, 4), min_size=1, max_size=7
    ),
    edit_lists,
    words,
    thresholds,
)
def test_the_nearest_compound_equals_brute_force(lexicon, edits, word, threshold):
    # The search lets no edit write across the joint, which only longer ones could.
    edits = [edit for edit in edits if len(edit.new) < 2]
    parts = [form for form, frequency in lexicon.items() if len(form) >= 2 and frequency >= 2]
    costs = [distance(word, form, edits) for form in lexicon]
    costs += [300 + distance(word, head + tail, edits) for head, tail in product(parts, parts)]
    (matches,) = search_of(lexicon, edits, Compounding(0.3, 2, 2)).nearest([word], threshold, 1)
    expected = [min(costs) / 1000] if min(costs) <= 1000 * threshold else []
    assert [match.distance for match in matches] == expected


@given(words, words, edit_lists)
def test_the_distance_of_one_pair_equals_brute_force(word, form, edits):
    (found,) = EditTable(edits).distances([word], Packed.of([form]), np.zeros(1, np.int64))
    assert found == pytest.approx(distance(word, form, edits) / 1000)


def test_a_search_that_outgrows_its_queue_is_still_exact():
    lexicon = {"".join(letters): 1 for letters in product("abcde", repeat=5)}
    far, near = search_of(lexicon).nearest(["xxxxxx", "abcdx"], 6, 2)
    assert far == [("aaaaa", 6), ("aaaab", 6)]
    assert near == [("abcda", 1), ("abcdb", 1)]
