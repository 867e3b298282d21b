from collections import Counter
from itertools import chain

import pytest

import normbench
from normbench.core.decoding import TextReader
from normbench.core.environment import cache_folder
from normbench.corpora.benchmarks import benchmark, benchmarks, load_benchmark
from normbench.corpora.conversions import hungarian_bibles, pulter
from normbench.corpora.dictionaries import DICTIONARIES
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
    historical = [entry for entry in benchmarks().values() if not entry.clinical]
    assert claimed == {entry.name: entry.language for entry in historical}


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


@pytest.mark.parametrize(
    ("source", "pairs"),
    [
        ("english-pulter:030", {("pleaſure", "pleasure"), ("Horiscope", "horoscope")}),
        ("french-freem:Bossuet1683_OraisonAutriche", {("eſt", "est"), ("&", "et"), (",", ",")}),
        ("icelandic-sagas:Thorsteins", {("Maðr", "Maður"), ("ok", "og"), (".", ".")}),
    ],
)
def test_an_edition_loads_by_itself_with_capitals_and_punctuation(upstream, source, pairs):
    corpus = load_benchmark(source)
    assert pairs <= set(chain.from_iterable(corpus.train))
    assert not corpus.test


def test_an_unknown_edition_is_refused_with_the_nearest_name():
    with pytest.raises(normbench.NormbenchError, match="Pesti"):
        load_benchmark("hungarian-bibles:Pest")


def test_a_hungarian_verse_loses_the_editors_marks_and_keeps_every_word(tmp_path):
    old, new = tmp_path / "b.tsv", tmp_path / "n.tsv"
    old.write_text("Mt\t1\t1\tAʒ ew ha-@@ʒa hol== ==wagijon ?\nMt\t1\t2\t§§ ees\n", "utf-8")
    new.write_text("Mt\t1\t1\taz ő háza hol vagyon ?\nMt\t1\t2\tés\n", "utf-8")
    assert hungarian_bibles.read([old, new], "test") == [
        [("Aʒ", "az"), ("ew", "ő"), ("haʒa", "háza"), ("holwagijon", "hol vagyon"), ("?", "?")]
    ]


def test_a_conversion_is_cached_and_a_damaged_cache_is_made_anew(upstream, monkeypatch):
    first = load_benchmark("english-pulter:001").train
    (cached,) = (cache_folder() / "converted" / "pulter").glob("*.json")
    cached.write_text('[[["cut', "utf-8")
    assert load_benchmark("english-pulter:001").train == first
    monkeypatch.delattr(pulter, "read")
    assert load_benchmark("english-pulter:001").train == first


@pytest.mark.parametrize("code", DICTIONARIES)
def test_each_dictionary_has_its_pinned_files(code):
    assert [file.path[-4:] for file in DICTIONARIES[code].files] == [".dic", ".aff"]
