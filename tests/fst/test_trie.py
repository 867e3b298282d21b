import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from normbench.core.arrays import Packed
from normbench.fst.edit_bounds import letter_bit, letters_under
from normbench.fst.trie import Trie
from normbench.fst.trie_union import union

word = st.text("abő𐌰 ", min_size=1, max_size=5)


@given(st.lists(word, min_size=1), word)
def test_a_trie_holds_its_words_and_their_prefixes_only(words, other):
    trie = Trie.of(words)
    assert trie.spell(trie.find(Packed.of(words))) == words
    assert bool(trie.find(Packed.of([other]))[0]) == any(w.startswith(other) for w in words)


@given(st.lists(st.text("abzå", max_size=5)))
def test_the_letters_under_a_node_are_those_of_the_words_that_it_begins(words):
    trie = Trie.of(words)
    beginnings = trie.spell(np.arange(len(trie.labels)))
    for beginning, bits in zip(beginnings, letters_under(trie), strict=True):
        rests = (word[len(beginning) :] for word in words if word.startswith(beginning))
        assert bits == sum({letter_bit.py_func(ord(letter)) for rest in rests for letter in rest})


@given(*[st.lists(st.text("abé𝔞", min_size=1, max_size=5), max_size=8)] * 2)
def test_a_union_is_the_trie_of_all_the_words(first, second):
    trie, places = union(Trie.of(first), Trie.of(second))
    assert [part.tolist() for part in trie] == [part.tolist() for part in Trie.of(first + second)]
    assert trie.spell(places[Trie.of(first).find(Packed.of(first))]) == first
