from collections import Counter
from itertools import chain

import pytest

import normbench
from normbench.core.decoding import TextReader
from normbench.corpora.benchmarks import benchmark, benchmarks
from normbench.formats.pair_files import read_pairs
from normbench.languages.registry import language_codes, load_language

# Tokens and sentences of the test split. Three corpora mark no sentences.
SIZES = {
    "german-anselm": (45_999, 1),
    "german-ridges": (11_253, 670),
    "hungarian-hgds": (17_214, 1),
    "icelandic-icepahc": (6_384, 1),
    "portuguese-ps": (30_086, 1_312),
    "slovene-bohoric": (7_305, 448),
    "slovene-gaj": (26_187, 1_616),
    "spanish-ps": (13_644, 523),
    "swedish-gaw": (33_544, 600),
}


def test_languages_and_benchmarks_name_each_other():
    claimed = {name: code for code in language_codes() for name in load_language(code).benchmarks}
    assert claimed == {name: entry.language for name, entry in benchmarks().items()}
    assert claimed.keys() == {*SIZES, "english-kjv1611"}


@pytest.mark.parametrize("name", SIZES)
def test_every_row_of_a_benchmark_loads(upstream, name):
    corpus = benchmark(name).load()
    assert (sum(map(len, corpus.test)), len(corpus.test)) == SIZES[name]
    assert corpus.train
    assert corpus.dev


def test_the_bible_aligns_as_an_independent_script_aligned_it(upstream, prepared):
    ours = Counter(chain.from_iterable(benchmark("english-kjv1611").load().dev))
    reference = read_pairs(prepared / "en-kjv1611" / "dev.tsv", TextReader())
    theirs = Counter(chain.from_iterable(reference))
    assert (theirs - ours).total() < 5
    # The script drops a whole verse for one word without a partner.
    assert (ours - theirs).total() < 0.025 * theirs.total()


def test_a_benchmark_loads_as_a_dataset_dict(upstream):
    from datasets import DatasetDict

    dataset = normbench.load_dataset("swedish-gaw")
    assert isinstance(dataset, DatasetDict)
    assert dataset.num_rows == {"train": 28_237, "dev": 2_590, "test": 33_544}
