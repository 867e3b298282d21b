from itertools import product

import numpy as np
import pytest

from normbench.core.arrays import Packed, offsets_of
from normbench.fst.beam import BeamDecoder


def every_output(transducer, word):
    """The cheapest cost of each output, by scoring every sequence of symbols that reads `word`."""
    paths = list(product(*(np.flatnonzero(transducer.inputs == ord(char)) for char in word)))
    sequences = Packed(np.array(paths, np.int32).ravel(), offsets_of([len(word)] * len(paths)))
    written, costs = transducer.outputs.strings(), {}
    for path, cost in zip(paths, transducer.ngrams.score(sequences), strict=True):
        form = "".join(written[symbol] for symbol in path)
        costs[form] = min(cost, costs.get(form, np.inf))
    return costs


@pytest.mark.parametrize("word", ["vp", "loue", "sonne", "wch"])
def test_a_wide_beam_equals_exhaustive_search(transducer, word):
    expected = every_output(transducer, word)
    forms, costs, _ = BeamDecoder(transducer, width=500, margin=100).decode([word], 5)
    assert costs == pytest.approx(sorted(expected.values())[:5], abs=1e-3)
    assert costs == pytest.approx([expected[form] for form in forms], abs=1e-3)


def test_unknown_characters_are_copied(transducer):
    assert BeamDecoder(transducer).decode(["haue☿", "λόγος"], 1).forms == ["have☿", "λόγος"]


def test_a_word_decodes_the_same_in_any_batch(transducer, held_out):
    decoder = BeamDecoder(transducer)
    alone = [form for word in held_out for form in decoder.decode([word], 3).forms]
    assert decoder.decode(held_out, 3).forms == alone
    assert decoder.decode([], 3).forms == []
