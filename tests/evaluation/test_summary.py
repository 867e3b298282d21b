import csv
import io
import json
import re
from pathlib import Path
from statistics import fmean

import pytest

from normbench import NormbenchError, compare, compare_all, render
from normbench.corpora.corpus import Corpus
from tests.evaluation.invented import flat, sentences

METHODS = ["identity", "filter"]


@pytest.fixture(scope="module")
def comparisons():
    corpora = [
        Corpus(name, sentences(40, seed), (), sentences(20 * seed, seed + 10), language)
        for seed, (name, language) in enumerate([("one", "sv"), ("two", "hu"), ("three", "sv")], 1)
    ]
    return list(compare_all(corpora, methods=METHODS, sizes=[0, 30, "all"], resamples=1000))


def line(text, start):
    return next(re.split(r"\s{2,}", it) for it in text.splitlines() if it.startswith(start))


def test_rows_carry_the_mean_over_their_language_and_over_all(comparisons):
    rows = json.loads(render(comparisons, "json"))
    for size in (30, None):
        one, two, three = (r for r in rows if (r["method"], r["size"]) == ("filter", size))
        swedish = fmean([one["accuracy"], three["accuracy"]])
        assert one["language_accuracy"] == three["language_accuracy"] == pytest.approx(swedish)
        assert two["language_accuracy"] == pytest.approx(two["accuracy"])
        assert two["mean_accuracy"] == pytest.approx((2 * swedish + two["accuracy"]) / 3)
        assert two["mean_accuracy_low"] < two["mean_accuracy"] < two["mean_accuracy_high"]
    assert {row["method"] for row in rows if row["language_winner"]} == {"filter"}


def test_the_overview_shows_those_means(comparisons):
    text, best = render(comparisons), json.loads(render(comparisons, "json"))[-1]
    assert line(text, "sv, mean of 2")[2] == f"{100 * best['language_accuracy']:.2f}*"
    assert line(text, "all, mean of 3")[2] == f"{100 * best['mean_accuracy']:.2f}*"
    curve = text[text.index("Mean accuracy on 3 datasets") :]
    assert line(curve, "all")[1:] == line(text, "all, mean of 3")[1:]
    assert line(curve, "0")[2] == "-"


def test_a_method_that_cannot_train_is_explained(comparisons):
    text = render(comparisons[0])
    assert line(text, "0 ")[2] == "n/a"
    assert "n/a: filter at 0 tokens. The method 'filter' learns from pairs" in text


def test_csv_holds_the_same_figures_as_json(comparisons):
    from_csv = csv.DictReader(io.StringIO(render(comparisons, "csv")))
    for row, expected in zip(from_csv, json.loads(render(comparisons, "json")), strict=True):
        assert row == {name: "" if expected[name] is None else str(expected[name]) for name in row}
        assert expected.keys() - row.keys() == {"p_values", "coverage"}


@pytest.mark.parametrize(
    ("format_name", "bold"), [("table", "{}*"), ("markdown", "**{}**"), ("latex", r"\textbf{{{}}}")]
)
def test_every_format_marks_a_winner_and_never_a_tie(format_name, bold):
    for methods, wins in ((METHODS, True), (["filter", "filter+identity"], False)):
        comparison = compare(sentences(200), methods=methods, resamples=1000)
        figure = f"{100 * comparison.results[-1].scores.accuracy:.2f}"
        text = render(comparison, format_name)
        assert figure in text
        assert (bold.format(figure) in text) == wins
        assert comparison.results[0].scores.signature in text


def test_a_tiny_test_text_says_why_it_has_no_winner():
    text = render(compare(sentences(30), methods=METHODS))
    assert "No intervals or winner" in text
    assert "*" not in text


def test_datasets_of_unknown_language_share_no_language_mean():
    text = render(compare_all([sentences(30), flat(sentences(30, 1))], methods=METHODS))
    assert re.findall(r"\w+, mean of 2", text) == ["all, mean of 2"]


def test_the_coverage_table_comes_on_request(comparisons):
    assert "--min-confidence" not in render(comparisons[0])
    text = render(comparisons[0], coverage=True).partition("--min-confidence")[2]
    assert line(text, "filter")[:3] == ["filter", "0.00", "100.00"]
    assert "identity" not in text


def test_nothing_and_an_unknown_format_are_refused(comparisons):
    with pytest.raises(NormbenchError, match="nothing to show"):
        render([])
    with pytest.raises(NormbenchError, match="Did you mean 'latex'"):
        render(comparisons, "tex")


def test_the_example_in_the_manual_runs(capsys):
    manual = (Path(__file__).parents[2] / "docs" / "evaluation.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})
    assert "filter None 1.0 True" in capsys.readouterr().out
