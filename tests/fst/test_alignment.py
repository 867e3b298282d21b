from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from normbench.fst.alignment import SHAPES, align_characters


def units_of(pairs, kind):
    alignment = align_characters(pairs, kind)
    codes, offsets = alignment.sequences
    return [[alignment.units[n] for n in codes[start:end]] for start, end in pairwise(offsets)]


@pytest.mark.parametrize("kind", SHAPES)
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.text("ab|_\\", min_size=1, max_size=12), st.text("ab[ ", max_size=12)),
        min_size=1,
        max_size=8,
    )
)
def test_the_units_spell_both_sides(kind, pairs):
    spelled = [tuple(map("".join, zip(*units, strict=True))) for units in units_of(pairs, kind)]
    assert spelled == pairs


@pytest.mark.parametrize("kind", SHAPES)
def test_plain_substitutions_and_deletions_are_found(kind, sample_pairs):
    *_, haue, olde = units_of([*sample_pairs, ("haue", "have"), ("olde", "old")], kind)
    assert haue == [("h", "h"), ("a", "a"), ("u", "v"), ("e", "e")]
    assert olde == [("o", "o"), ("l", "l"), ("d", "d"), ("e", "")]


def test_only_many_to_many_links_keep_a_new_digraph_with_its_letter():
    pairs = [(word.replace("th", "þ"), word) for word in ("with", "other", "bath", "oath", "myth")]
    pairs += [(word, word) for word in ("hat", "hit", "hot", "him", "her")]
    assert all(("þ", "th") in units for units in units_of(pairs, "m:n")[:5])
    assert units_of(pairs, "1:1") != units_of(pairs, "m:n")
