import base64
import re
from xml.etree import ElementTree

import pytest

from normbench import Document, NormbenchError, Span, compare_all, evaluate, evaluate_terms, render
from normbench.corpora.corpus import Corpus
from tests.evaluation.invented import sentences


@pytest.fixture(scope="module")
def comparisons():
    corpora = [Corpus(name, sentences(150, seed)) for seed, name in enumerate(["A & B", "a-b"])]
    options = {"methods": ["identity", "filter"], "sizes": [50, "all"], "resamples": 1000}
    return list(compare_all(corpora, **options))


def test_every_latex_table_has_a_label_of_its_own(comparisons):
    assert re.findall(r"\\label\{(.*)\}", render(comparisons, "latex")) == [
        *("tab:curve-a-b", "tab:measures-a-b", "tab:curve-a-b-2", "tab:measures-a-b-2"),
        *("tab:means", "tab:mean-curve"),
    ]


def test_tables_and_columns_can_be_chosen(comparisons):
    latex = render(comparisons[0], "latex", tables=["measures"], columns=["cer", "accuracy", "CI"])
    assert latex.count(r"\begin{tabular}") == latex.count(r"\begin{tabular}{lrrr}") == 1
    assert r"method & CER & accuracy & 95\% CI \\" in latex


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tables": ["mesures"]}, "measures"),
        ({"tables": ["matrix"]}, "no table 'matrix'"),
        ({"columns": ["acuracy"]}, "accuracy"),
        ({"format": "csv", "columns": ["accuracy"]}, "always holds everything"),
    ],
)
def test_a_wrong_choice_is_refused(comparisons, options, message):
    with pytest.raises(NormbenchError, match=message):
        render(comparisons, **options)


def test_each_chart_downloads_as_an_svg_file_that_needs_no_style_sheet(comparisons):
    page = render(comparisons, "html")
    files = re.findall(r'href="data:image/svg\+xml;base64,([^"]*)" download="(.*?)"', page)
    assert len(files) == page.count("<svg")
    curve = next(base64.b64decode(content) for content, name in files if "learning" in name)
    root = ElementTree.fromstring(curve)
    assert root.tag == "{http://www.w3.org/2000/svg}svg"
    assert {"identity", "filter"} <= {element.text for element in root.findall("{*}text")}
    assert b"class=" not in curve
    assert b'stroke="#e69f00"' in curve


def test_results_show_as_tables_in_a_notebook(comparisons):
    first = comparisons[0].results[0]
    assert f"{first.scores.accuracy:.2%}" in first._repr_html_()
    shown = comparisons[0]._repr_html_()
    assert shown.count("<table>") == 2
    assert "A &amp; B" in shown
    assert "50.00%" in evaluate([("vp", "up"), ("a", "a")], ["vp", "a"])._repr_html_()


@pytest.mark.parametrize("name", ["table", "markdown", "latex", "html", "csv", "json"])
def test_term_scores_are_rendered_like_any_others(tmp_path, name):
    gold = [Document("1", "No fever.", (Span(3, 8, "Symptom", "fever"),))]
    found = tmp_path / "found.txt"
    found.write_text("1|t|No fever.\n1|a|\n1\t3\t8\tfever\tSymptom\t\n")
    assert "all types" in render(evaluate_terms(gold, found), name)
