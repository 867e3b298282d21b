import pytest

from normbench import NormbenchError, evaluate

GOLD = "Vp\tUp\n,\t,\n1611\t1611\n\nhaue\thave\nvs\tus\n"


@pytest.fixture
def score(tmp_path):
    def call(predicted, gold=GOLD, encoding="utf-8", **options):
        (tmp_path / "gold.tsv").write_text(gold, encoding="utf-8")
        (tmp_path / "out.txt").write_bytes(predicted.encode(encoding))
        return evaluate(tmp_path / "gold.tsv", tmp_path / "out.txt", **options)

    return call


@pytest.mark.parametrize(
    "predicted",
    [
        "Up\n,\n1611\n\nhave\nvs\n",
        "Up\n,\n1611\nhave\nvs",
        "Up \r\n,\r\n1611\r\n\r\n\r\nhave\r\nvs\r\n\r\n",
        "Vp\tUp\n,\t,\n1611\t1611\n\nhaue\thave\nvs\tvs\n",
        "Vp Up\n, ,\n1611 1611\n\nhaue have\nvs vs\n",
        "Vp;Up\n,;,\n1611;1611\n;\nhaue;have\nvs;vs\n",
        "original\tprediction\nvp\tUp\n,\t,\n1611\t1611\nhaue\thave\nvs\tvs\n",
        "Vp\tUp\t0.9\n,\t,\t1\n1611\t1611\t1\n\t\nhaue\thave\t0.8\nvs\tvs\t0.1\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_layouts_that_tools_write_score_alike(score, predicted, encoding):
    scores = score(predicted, encoding=encoding)
    assert (scores.kept, scores.fixed, scores.missed, scores.tokens) == (2, 2, 1, 5)


@pytest.mark.parametrize("number", ["1611", "0000"])
@pytest.mark.parametrize(
    "layout", ["up\n{0}\nhave\nvs\n", "vp\tup\n{0}\t{0}\nhaue\thave\nvs\tvs\n"]
)
def test_a_tool_may_have_seen_only_what_the_protocol_keeps(score, layout, number):
    assert score(layout.format(number), protocol="bollmann2019").accuracy == 3 / 4


def test_results_of_two_words_are_not_taken_for_two_columns(score):
    assert score("shall be\nit is\n", gold="shalbe\tshall be\ntis\tit is\n").accuracy == 1


def test_gold_may_be_an_edition_with_many_tokens_on_a_line(tmp_path):
    choices = "".join(
        f"<choice><orig>{old}</orig><reg>{new}</reg></choice> "
        for old, new in [("vp", "up"), ("vs", "us")]
    )
    (tmp_path / "gold.xml").write_text(
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><p>{choices}</p></body></text></TEI>'
    )
    (tmp_path / "out.txt").write_text("up\nus\n")
    assert evaluate(tmp_path / "gold.xml", tmp_path / "out.txt").accuracy == 1


def test_an_accent_is_the_same_composed_or_not():
    scores = evaluate([("wår", "vår"), ("a\u030ar", "år")], ["va\u030ar", "år"])
    assert (scores.fixed, scores.kept, scores.cer) == (1, 1, 0)


def test_a_blank_line_in_a_tokens_place_is_an_empty_prediction_and_is_pointed_out(score, caplog):
    assert score("Up\n,\n1611\n\n\nus\n").botched == 1
    assert "first is line 5" in caplog.text


def test_a_gold_row_with_no_original_needs_no_prediction(score):
    scores = score("vp\tup\nvs\tus\n", gold="vp\tup\n\t,\nvs\tus\n")
    assert (scores.fixed, scores.missed) == (2, 1)


@pytest.mark.parametrize(
    ("predicted", "message"),
    [
        ("Up\n,\n1611\n\nhave\n", r"5 tokens and .* has 4\..*line 6 of the gold has 'vs'.*ended"),
        ("Up\n,\n1611\n\nhave\n\n", r"5 tokens and .* has 4\."),
        ("Up\n,\n1611\n\nhave\nus\nall\n", r"has 6\..*the gold has ended and line 7 .* 'all'"),
        (
            "Vp\tUp\n1611\t1611\nhaue\thave\nvs\tus\n",
            r"line 2 of the gold has ','.*line 2 .*'1611'",
        ),
        ("Vp\tUp\n,\t,\n1611\t1611\nvs\tus\nhaue\thave\n", r"line 5 of the gold has 'haue'"),
        ("", r"5 tokens and .* has 0\."),
    ],
)
def test_predictions_that_do_not_fit_the_gold_are_refused(score, predicted, message):
    with pytest.raises(NormbenchError, match=message):
        score(predicted)


def test_lists_may_be_flat_or_by_sentence_and_must_be_complete():
    gold = [[("vp", "up")], [("vs", "us"), ("a", "a")]]
    assert evaluate(gold, ["up", "vs", "a"]) == evaluate(gold, [["up"], ["vs", "a"]])
    with pytest.raises(NormbenchError, match="3 gold tokens but 2 predictions"):
        evaluate(gold, ["up", "vs"])


def test_the_signature_tells_protocols_and_gold_apart():
    signatures = {
        evaluate(gold, [predicted], protocol=protocol).signature
        for gold in ([("vp", "up")], [("vs", "us")])
        for protocol in ("plain", "bollmann2019")
        for predicted in ("up", "us")
    }
    assert len(signatures) == 4
