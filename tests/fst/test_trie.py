from hypothesis import given
from hypothesis import strategies as st

from normbench.core.arrays import Packed
from normbench.fst.trie import Trie

word = st.text("abő𐌰 ", min_size=1, max_size=5)


@given(st.lists(word, min_size=1), word)
def test_a_trie_holds_its_words_and_their_prefixes_only(words, other):
    trie = Trie.of(words)
    assert trie.spell(trie.find(Packed.of(words))) == words
    assert bool(trie.find(Packed.of([other]))[0]) == any(w.startswith(other) for w in words)
