from itertools import accumulate, count, pairwise

from hypothesis import given
from hypothesis import strategies as st

from normbench.evaluation.partitions import block_starts, folds_of, slice_of
from tests.evaluation.invented import flat

lengths = st.lists(st.integers(1, 300), min_size=1, max_size=20)


def numbered(lengths):
    numbers = count()
    return [[next(numbers) for _ in range(length)] for length in lengths]


def test_sentences_are_the_units_of_resampling():
    assert block_starts([3, 90, 2]) == [0, 3, 93]


def test_one_huge_sentence_is_cut_into_even_blocks():
    assert block_starts([10_000]) == list(range(0, 10_000, 100))


def test_very_many_sentences_are_joined():
    assert block_starts([2] * 100_000) == list(range(0, 200_000, 100))


@given(lengths)
def test_no_block_is_empty(lengths):
    starts = block_starts(lengths)
    assert starts[0] == 0
    assert all(start < end for start, end in pairwise([*starts, sum(lengths)]))


def test_slices_of_one_huge_sentence_are_spread_over_it():
    slices = [flat(slice_of(numbered([10_000]), 1000, number, 5)) for number in range(5)]
    assert slices == [list(range(start, start + 1000)) for start in range(0, 10_000, 2000)]


@given(lengths, st.integers(1, 6), st.data())
def test_a_slice_is_so_many_consecutive_tokens_and_overlaps_only_if_it_must(lengths, slices, data):
    text, size = numbered(lengths), data.draw(st.integers(0, sum(lengths)))
    pieces = [slice_of(text, size, number, slices) for number in range(slices)]
    sentence_starts = set(accumulate(lengths))
    for piece in filter(None, pieces):
        tokens = flat(piece)
        assert tokens == list(range(tokens[0], tokens[0] + size))
        assert {part[0] for part in piece[1:]} == sentence_starts.intersection(tokens[1:])
    assert sum(len(flat(piece)) for piece in pieces) == size * slices
    if size * slices <= sum(lengths):
        assert len(set(flat(flat(pieces)))) == size * slices


@given(lengths.filter(lambda lengths: sum(lengths) >= 10), st.integers(2, 10))
def test_every_token_is_tested_once_and_never_learned_in_its_own_fold(lengths, number):
    whole = list(range(sum(lengths)))
    folds = [(flat(train), flat(test)) for train, test in folds_of(numbered(lengths), number, "")]
    assert len(folds) == number
    assert flat(test for _, test in folds) == whole
    assert all(test and sorted(train + test) == whole for train, test in folds)


def test_folds_keep_sentences_whole():
    text = numbered([7] * 10)
    assert flat(test for _, test in folds_of(text, 3, "")) == text
