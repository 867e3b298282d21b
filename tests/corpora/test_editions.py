import random
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

import normbench
from normbench.core.decoding import TextReader
from normbench.formats.pair_files import read_pairs


def shown(old, new):
    pairs = chain.from_iterable(normbench.align(old, new).sentences)
    return "|".join(old if old == new else f"{old}>{new}" for old, new in pairs)


@pytest.mark.parametrize(
    ("old", "new", "pairs"),
    [
        ("my selfe shalbe", "myself shall be", "my selfe>myself|shalbe>shall be"),
        ("Loue, & ioy.", "Love and joy!", "Loue>Love|,|&>and|ioy>joy|."),
        ("stay a while here", "stay awhile here", "stay|a while>awhile|here"),
        ("neuer the lesse", "nevertheless", "neuer the lesse>nevertheless"),
        ("what doe you here", "what do ye here", "what|doe>do|you>ye|here"),
        ("the olde blacke horse", "the old horse", "the|olde>old|horse"),
        ("he said to, day", "he said today", "he|said|,"),
    ],
)
def test_words_find_their_partners(old, new, pairs):
    assert shown(old, new) == pairs


def test_what_is_dropped_is_counted():
    aligned = normbench.align("the olde blacke horse ranne", "the old horse ran far off")
    assert (aligned.dropped_old, aligned.dropped_new, aligned.share_paired) == (1, 2, 0.8)


def test_sentences_follow_the_old_editions_lines():
    aligned = normbench.align("wee haue\r\n\r\nno newes", "we\nhave no news")
    assert aligned.sentences == [
        [("wee", "we"), ("haue", "have")],
        [("no", "no"), ("newes", "news")],
    ]


@given(*[st.lists(st.text("abuv", min_size=1, max_size=4), max_size=12)] * 2)
def test_every_word_is_paired_in_order_or_counted_as_dropped(old, new):
    aligned = normbench.align(" ".join(old), " ".join(new))
    for side, words, dropped in ((0, old, aligned.dropped_old), (1, new, aligned.dropped_new)):
        paired = [word for s in aligned.sentences for pair in s for word in pair[side].split()]
        remaining = iter(words)
        assert all(word in remaining for word in paired)
        assert len(paired) + dropped == len(words)


def test_a_long_text_realigns_after_a_missing_chapter(english_sample):
    vocabulary = sorted(
        {pair for s in read_pairs(english_sample, TextReader()) for pair in s if pair[0].isalpha()}
    )
    pairs = random.Random(0).choices(vocabulary, k=6000)
    kept = pairs[:2000] + pairs[3500:]
    aligned = normbench.align(" ".join(p[0] for p in pairs), " ".join(p[1] for p in kept))
    (found,) = aligned.sentences
    assert sum(pair not in vocabulary for pair in found) < 10
    assert len(found) == pytest.approx(len(kept), rel=0.01)
