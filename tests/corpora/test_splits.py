from itertools import chain

import pytest

from normbench import NormbenchError
from normbench.corpora.splits import split_sentences


def numbered(count):
    return [(f"w{number}", "w") for number in range(count)]


def test_the_ninth_sentence_is_dev_and_the_tenth_test():
    sentences = [[pair] for pair in numbered(21)]
    train, dev, test = split_sentences(sentences, "pairs")
    assert (dev, test) == ([sentences[8], sentences[18]], [sentences[9], sentences[19]])
    assert train == sentences[:8] + sentences[10:18] + sentences[20:]


def test_unmarked_sentences_end_at_full_stops():
    text = [pair for word in numbered(10) for pair in (word, (".", "."))]
    assert split_sentences([text], "pairs")[2] == [[("w9", "w"), (".", ".")]]


@pytest.mark.parametrize("count", [10, 199, 200, 5000])
def test_a_bare_list_is_split_with_nothing_lost_or_repeated(count):
    splits = split_sentences([numbered(count)], "pairs")
    assert all(splits)
    assert sorted(chain.from_iterable(chain(*splits))) == sorted(numbered(count))


def test_too_little_is_refused():
    with pytest.raises(NormbenchError, match="tiny is too small"):
        split_sentences([numbered(9)], "tiny")
