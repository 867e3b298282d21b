import csv
import io
import re

from markdown_it import MarkdownIt

from normbench.evaluation.tables import WIDTH, Entry, Table, as_csv, as_latex, as_markdown, as_text

AWKWARD = r"a|b_c *d* <i>&amp; 50% #1 {x} \y [z](u) $~^"


def table(name):
    rows = [[Entry(name), Entry("91.50", "*", strong=True)], [Entry("other"), Entry("8.25")]]
    return Table("Title", ["method", "accuracy"], rows, notes=["* Best."], signatures=["a=1|b=2"])


def test_text_lines_up_figures_whatever_their_marks():
    assert as_text(table("漢字")).splitlines() == [
        "Title",
        "",
        "method  accuracy",
        "──────  ────────",
        "漢字      91.50*",
        "other      8.25",
        "",
        "* Best.",
        "a=1|b=2",
    ]


def test_a_wide_table_continues_below_and_loses_no_figure():
    figures = [f"{number}.123456789" for number in range(20)]
    text = as_text(
        Table("Title", ["set", *"abcdefghijklmnopqrst"], [[*map(Entry, ["x", *figures])]])
    )
    assert re.findall(r"\d+\.\d+", text) == figures
    assert max(map(len, text.splitlines())) <= WIDTH


def test_control_characters_are_spelled_out():
    assert r"a\x1b[2J\nb" in as_text(table("a\x1b[2J\nb"))


def test_markdown_renders_as_the_same_cells():
    html = MarkdownIt().enable("table").render(as_markdown(table(AWKWARD)))
    escaped = AWKWARD.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    cells = re.findall(r"<td[^>]*>(.*)</td>", html)
    assert cells == [escaped, "<strong>91.50</strong>*", "other", "8.25"]
    assert "<p>* Best.</p>" in html


def test_latex_escapes_every_special_character():
    assert (
        r"a\textbar{}b\_c {*}d{*} \textless{}i\textgreater{}\&amp; 50\% \#1 \{x\} "
        r"\textbackslash{}y {[}z{]}(u) \$\textasciitilde{}\textasciicircum{} & "
        r"\textbf{91.50}\rlap{\textsuperscript{{*}}} \\"
    ) in as_latex(table(AWKWARD)).splitlines()


def test_csv_keeps_numbers_and_makes_no_formula():
    rows = [{"name": "=1+1", "gain": -0.5, "nested": {"a": 1}}, {"name": 'a,"b"', "gain": None}]
    parsed = list(csv.reader(io.StringIO(as_csv(rows))))
    assert parsed == [["name", "gain"], ["'=1+1", "-0.5"], ['a,"b"', ""]]
