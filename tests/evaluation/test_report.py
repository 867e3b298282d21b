import json
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from normbench import compare, render
from normbench.corpora.corpus import Corpus
from normbench.evaluation.page.charts import Estimate, Series, dot_chart, line_chart
from tests.evaluation.invented import sentences

MARKUP = ["</script><b>bold</b>", "<!--<script>", '"><img src=x>', "&amp;", "]]>"]
NAME = "<u>letters</u>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def html():
    test = [[(text, f"{text}e") for text in MARKUP], *sentences(60, seed=1)]
    corpus = Corpus(NAME, sentences(20), (), test, note="A <em>note</em>.")
    methods = ["identity", "filter"]
    return render(compare(corpus, methods=methods, sizes=[0, 30, "all"], resamples=1000), "html")


def test_the_page_has_every_section(html):
    sections = re.findall(r'<section id="([^"]+)"', html)
    assert sections == [
        "accuracy-by-language",
        "seen-against-unseen",
        "learning-curves",
        "confidence",
        "errors",
        "all-measures",
    ]
    assert Page(html).tags.count("svg") == 4


def test_sections_with_nothing_to_show_are_left_out():
    html = render(compare([("a", "a")] * 10, methods=["identity"]), "html")
    assert not re.search("learning-curves|#confidence|nan", html)


def test_the_page_asks_for_nothing_outside_itself(html):
    links = [value for name, value in Page(html).attributes if name in ("href", "src")]
    assert links
    assert all(link.startswith(("#", "data:image/svg+xml")) for link in links)
    assert not re.search(r"https?:|url\(|@import", html)


def test_corpus_text_and_names_stay_text(html):
    page = Page(html)
    assert not {"b", "img", "u", "em"}.intersection(page.tags)
    assert NAME in page.texts
    (data,) = (json.loads(text) for text in page.texts if text.startswith('[{"name"'))
    assert set(MARKUP) <= set(data[0]["strings"])


_SEARCH = """<script>
const query = document.querySelector("[name=query]");
query.value = "BOLD";
query.dispatchEvent(new Event("input"));
</script>"""


@pytest.fixture
def drawn(tmp_path):
    """The list of errors as a browser has drawn it."""
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("needs Chromium or Chrome")

    def call(html):
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        flags = [
            "--headless",
            "--no-sandbox",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--dump-dom",
        ]
        place = [f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "report.html").as_uri()]
        done = subprocess.run(
            [browser, *flags, *place], capture_output=True, timeout=120, check=True
        )
        return Page(re.search(r"<output.*?</table>", done.stdout.decode(), re.DOTALL)[0])

    return call


def test_a_browser_lists_the_errors_as_text(html, drawn):
    errors = drawn(html)
    assert errors.tags.count("tr") == 1 + 25
    assert set(MARKUP) <= set(errors.texts)
    assert not {"b", "img", "script"}.intersection(errors.tags)


def test_a_search_narrows_the_list(html, drawn):
    # The page's policy would keep the script that does the typing from running.
    errors = drawn(re.sub(r"<meta http-equiv[^>]*>", "", html) + _SEARCH)
    assert errors.texts[0].startswith("1 of ")
    assert errors.tags.count("tr") == 1 + 1
    assert " ".join(MARKUP[1:]) in errors.texts


def test_a_dot_stands_at_its_figure_on_the_axis():
    chart = dot_chart("", ["accuracy"], [Series("a", 0, [Estimate(0.8, 0.7, 0.9)])])
    ticks = {text.text: text.get("x") for text in chart.iter("text")}
    whisker = chart.find(".//line[@class='whisker']")
    places = whisker.get("x1"), chart.find(".//circle").get("cx"), whisker.get("x2")
    assert places == (ticks["70"], ticks["80"], ticks["90"])


def test_a_curve_rises_with_its_figures_and_skips_those_missing():
    series = Series("a", 0, [None, Estimate(0.0), Estimate(1.0)])
    chart = line_chart("", "tokens", {"0": 0, "10": 1, "all": 2}, [series])
    (x1, y1), (x2, y2) = ((float(it.get("cx")), float(it.get("cy"))) for it in chart.iter("circle"))
    assert x1 < x2
    assert y1 > y2
