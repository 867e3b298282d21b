import pytest

from normbench.core.arrays import Packed
from normbench.fst.alignment import align_characters
from normbench.fst.beam import BeamDecoder
from normbench.fst.segmentation import segment
from normbench.fst.transducer import Transducer

PAIRS = [("loue", "love"), ("haue", "have"), ("olde", "old"), ("al", "all"), ("hue", "hue")]


@pytest.fixture(scope="module")
def transducer():
    return Transducer.estimate(align_characters(PAIRS, "1:n"), 3)


def test_the_decoders_best_output_is_found_again_at_its_cost(transducer):
    words = ["doue", "halde", "oual"]
    forms, costs, _ = BeamDecoder(transducer).decode(words, 1)
    symbols, found = segment(transducer, Packed.of(words), Packed.of(forms))
    assert found == pytest.approx(costs, abs=1e-4)
    assert "".join(transducer.outputs.take(symbols.codes).strings()) == "".join(forms)


def test_a_form_that_it_cannot_write_is_dear_but_finite(transducer):
    _, costs = segment(transducer, Packed.of(["loue"] * 3), Packed.of(["love", "lxve", "x" * 40]))
    assert costs[0] < costs[1] < costs[2] < 1e6
