import pytest

from normbench.core.decoding import TextReader
from normbench.formats.pair_files import read_pairs
from normbench.fst.alignment import align_characters
from normbench.fst.transducer import Transducer
from normbench.normalisers.training_data import TrainingData, word_pairs


@pytest.fixture(scope="session")
def sample_pairs(english_sample):
    return list(word_pairs(TrainingData(read_pairs(english_sample, TextReader())).pairs))


@pytest.fixture(scope="session")
def transducer(sample_pairs):
    """Trained on three quarters of the sample."""
    pairs = [pair for number, pair in enumerate(sample_pairs) if number % 4]
    return Transducer.estimate(align_characters(pairs, "1:n"), 6)


@pytest.fixture(scope="session")
def held_out(sample_pairs):
    return [old for old, _ in sample_pairs[::4]]
