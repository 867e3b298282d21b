import pytest

from normbench import compare, evaluate
from normbench.evaluation.protocols import PROTOCOLS


@pytest.mark.parametrize(
    ("protocol", "pair", "prepared"),
    [
        ("plain", ("Vp", "Up"), ("Vp", "Up")),
        ("pettersson2014", ("Vp", "Up"), ("vp", "up")),
        ("pettersson2014", (",", ","), (",", ",")),
        ("pettersson2014", ("1611", "1611"), ("1611", "1611")),
        ("bollmann2019", (",", ","), None),
        ("bollmann2019", ("&", "and"), None),
        ("bollmann2019", ("etc", "…"), None),
        ("bollmann2019", ("word", ""), None),
        ("bollmann2019", ("A\u030ar", "År"), ("år", "år")),
        ("bollmann2019", ("1611", "1611"), ("0000", "0000")),
        ("bollmann2019", ("2de", "2:a"), ("2de", "2:a")),
    ],
)
def test_how_a_row_is_prepared(protocol, pair, prepared):
    assert PROTOCOLS[protocol].pair(pair) == prepared


def test_masking_digits_does_not_hide_a_changed_number():
    gold = [("1611", "1611")] * 3
    assert evaluate(gold, ["1611", "0000", "1612"], protocol="bollmann2019").kept == 2


@pytest.mark.parametrize(("protocol", "learns"), [("pettersson2014", 1), ("bollmann2019", 0)])
def test_only_pettersson_lets_the_lookup_learn_dev(protocol, learns):
    data = {"dev": [("vs", "us")], "test": [("vs", "us")]}
    (result,) = compare([("vp", "up")], **data, methods=["filter"], protocol=protocol).results
    assert (result.scores.accuracy, result.scores.seen_tokens) == (learns, learns)


@pytest.mark.parametrize(
    ("dataset", "protocol", "decimals", "unchanged"),
    [
        ("hungarian-hgds", "pettersson2014", 1, 17.1),
        ("icelandic-icepahc", "pettersson2014", 1, 50.4),
        ("swedish-gaw", "pettersson2014", 1, 64.0),
        ("swedish-gaw", "bollmann2019", 2, 58.63),
        ("slovene-bohoric", "bollmann2019", 2, 40.75),
    ],
)
def test_unchanged_text_scores_the_known_baseline(upstream, dataset, protocol, decimals, unchanged):
    (result,) = compare(dataset, methods=["identity"], protocol=protocol).results
    assert round(100 * result.scores.accuracy, decimals) == unchanged
