"""PAGE and ALTO."""

import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.formats.markup import Markup, read_selectors
from tests.formats.editors import WORDS, ListEditor, WildEditor, rewrite, rewritten


def alto(*lines):
    rows = "".join(f"<TextLine HPOS='1'>{line}</TextLine>" for line in lines)
    return f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">{rows}</alto>'


def strings(line):
    return "<SP/>".join(f'<String HPOS="2" CONTENT="{word}"/>' for word in line.split())


def page(*regions, year=2019, order=""):
    def text(content):
        return f"<TextEquiv><Unicode>{content}</Unicode></TextEquiv>"

    def line(content):
        words = "".join(f"<Word><Coords points='1,2'/>{text(w)}</Word>" for w in content.split())
        return f"<TextLine>{words}{text(content)}</TextLine>"

    body = "".join(
        f"<TextRegion id='r{n}'>{''.join(map(line, lines.splitlines()))}{text(lines)}</TextRegion>"
        for n, lines in enumerate(regions)
    )
    namespace = f"http://schema.primaresearch.org/PAGE/gts/pagecontent/{year}-07-15"
    return f'<PcGts xmlns="{namespace}"><Page>{order}{body}</Page></PcGts>'


def found(xml, name):
    return ElementTree.fromstring(xml).findall(f".//{{*}}{name}")


def readings(xml, name, which=0):
    return [item.findall("{*}TextEquiv/{*}Unicode")[which].text or "" for item in found(xml, name)]


def originals(xml):
    return [item.findtext("{*}ALTERNATIVE", item.get("CONTENT")) for item in found(xml, "String")]


def test_alto_words_and_whole_lines(tmp_path):
    old = alto(strings("my selfe shalbe lo¬"), "<String CONTENT='ue &amp; a'><Glyph/></String>")
    new = rewrite(tmp_path / "a.xml", old)
    contents = [string.get("CONTENT") for string in found(new, "String")]
    assert contents == ["myself", "", "shall be", "lo¬", "ve and a"]
    assert originals(new) == originals(old)
    assert "</ALTERNATIVE><Glyph/>" in new


def test_alto_hyphenation_names_the_new_word(tmp_path):
    half = '<String CONTENT="{}" SUBS_TYPE="HypPart{}" SUBS_CONTENT="loue"/>'
    old = alto(half.format("lo", 1) + '<HYP CONTENT="-"/>', half.format("ue", 2))
    halves = found(rewrite(tmp_path / "a.xml", old), "String")
    assert [(s.get("CONTENT"), s.get("SUBS_CONTENT")) for s in halves] == [
        ("lo", "love"),
        ("ve", "love"),
    ]


def test_page_levels_agree_and_keep_the_original(tmp_path):
    old = page("my selfe lo⸗\nue")
    new = rewrite(tmp_path / "a.xml", old)
    assert readings(new, "Word") == ["myself", "", "lo⸗", "ve"]
    assert readings(new, "TextLine") == ["myself lo⸗", "ve"]
    assert readings(new, "TextRegion") == ["myself lo⸗\nve"]
    for level in ("Word", "TextLine", "TextRegion"):
        assert readings(new, level, -1) == readings(old, level)


def test_page_of_2013_keeps_one_reading_and_moves_its_tags(tmp_path):
    tagged = '<TextLine custom="textStyle {offset:7; length:6;}">'
    new = rewrite(
        tmp_path / "a.xml", page("shalbe blinde", year=2013).replace("<TextLine>", tagged)
    )
    (line,) = found(new, "TextLine")
    assert len(line.findall("{*}TextEquiv")) == 1
    assert line.attrib == {
        "custom": "textStyle {offset:9; length:5;}",
        "comments": "original: shalbe blinde",
    }


def test_page_follows_the_reading_order(tmp_path):
    order = (
        "<ReadingOrder><OrderedGroup><RegionRefIndexed index='1' regionRef='r0'/>"
        "<RegionRefIndexed index='0' regionRef='r1'/></OrderedGroup></ReadingOrder>"
    )
    new = rewrite(tmp_path / "a.xml", page("ue", "lo-", order=order))
    assert readings(new, "TextLine") == ["ve", "lo-"]


def test_page_levels_that_disagree_are_each_normalised(tmp_path):
    old = page("loue").replace("loue", "haue", 1).replace("loue", "vnto", 1)
    new = rewrite(tmp_path / "a.xml", old)
    assert [text.text for text in found(new, "TextEquiv[@index='0']/*")] == ["have", "unto", "love"]


def test_page_words_follow_their_line_but_where_they_differ_from_it(tmp_path):
    old = page("wch vnto my selfe lo-\nue").replace("vnto", "haue", 1).replace("selfe", "sef", 1)
    new = rewrite(tmp_path / "a.xml", old)
    assert readings(new, "TextLine") == ["which unto myself lo-", "ve"]
    assert readings(new, "Word") == ["which", "have", "my", "sef", "lo-", "ve"]
    new = rewrite(tmp_path / "a.xml", page("lo-\nue wch").replace("wch", "haue", 1))
    assert readings(new, "Word") == ["lo-", "ve", "have"]


@pytest.mark.parametrize("year", [2010, 2013, 2019])
def test_page_has_one_text_and_keeps_the_old_where_its_schema_allows(tmp_path, year):
    old = page("loue ſo", year=year).replace("<Page>", "<Metadata><Creator/></Metadata><Page>")
    old = re.sub("<Unicode>(.*?)<", r"<PlainText>\1</PlainText>\g<0>", old)
    numbers = iter(range(9))
    old = re.sub("<Word|<TextLine", lambda tag: f'{tag[0]} id="e{next(numbers)}"', old)
    new = rewrite(tmp_path / "a.xml", old)
    (line,) = found(new, "TextLine")
    assert [form.text for form in line.find("{*}TextEquiv")] == ["love so", "love ſo"]
    assert len(line.findall("{*}TextEquiv")) == (2 if year == 2019 else 1)
    assert ("comments=" in new) == (year > 2010)
    (part,) = rewritten(tmp_path / "a.xml", new)
    assert part.content.decode() == new
    assert [(p.result.original, p.result.text) for p in part.passages] == [("loue ſo", "love ſo")]


def test_page_names_take_letter_forms_only(tmp_path):
    editor = ListEditor(WORDS | {"Dauies": "Davis"})
    tagged = '<TextLine custom="readingOrder {index:0;} person {offset:7; length:13;}">'
    old = page("shalbe Dauies blinde blinde").replace("<TextLine>", tagged)
    new = rewrite(tmp_path / "a.xml", old, editor)
    assert readings(new, "Word") == ["shall be", "Davies", "blinde", "blind"]
    assert readings(new, "TextRegion") == ["shall be Davies blinde blind"]
    assert "person {offset:9; length:13;}" in new
    included = Markup(*read_selectors((), "person"))
    assert "Davis blind blind" in rewrite(tmp_path / "a.xml", old, editor, markup=included)

    stale = "!".join(old.rsplit("blinde", 1))
    assert readings(rewrite(tmp_path / "a.xml", stale, editor), "TextRegion") == [
        "shall be Davies blinde !"
    ]


@pytest.mark.parametrize(
    ("kind", "between"),
    [
        ("type='catch-word'", "haue"),
        ("custom='structure {type:signature-mark;}'", "haue"),
        ("type='marginalia'", "have"),
    ],
)
def test_a_word_goes_on_past_a_pages_furniture(tmp_path, kind, between):
    old = page("lo-", "haue", "ue haue-").replace("id='r1'", kind)
    new = rewrite(tmp_path / "a.xml", old)
    assert readings(new, "TextLine") == ["lo-", between, "ve haue-"]


def test_page_regions_can_be_skipped(tmp_path):
    old = page("loue", "loue").replace("id='r1'", "type='heading'")
    new = rewrite(tmp_path / "a.xml", old, markup=Markup(*read_selectors("heading", ())))
    assert readings(new, "TextLine") == ["love", "loue"]


def test_page_lines_follow_their_indices(tmp_path):
    old = page("ue\nlo-").replace("<TextLine>", "<TextLine index='1'>", 1)
    old = old.replace("<TextLine>", "<TextLine custom='readingOrder {index:0;}'>")
    assert readings(rewrite(tmp_path / "a.xml", old), "TextLine") == ["ve", "lo-"]


def test_a_second_model_keeps_a_region_in_step(tmp_path):
    first = rewrite(tmp_path / "a.xml", page("loue\nolde"))
    second = rewrite(tmp_path / "a.xml", first, ListEditor({"olde": "old"}))
    assert readings(second, "TextRegion") == ["love\nold"]
    assert readings(second, "TextRegion", -1) == ["loue\nolde"]


def test_alto_confidences_of_characters_fit_or_go(tmp_path):
    old = alto('<String CONTENT="blinde" CC="000009"/><String CC="0 1 2 3" CONTENT="loue"/>')
    new = rewrite(tmp_path / "a.xml", old)
    assert [string.get("CC") for string in found(new, "String")] == [None, "0 1 2 3"]


def half(content, part, whole):
    return f'<String CONTENT="{content}" SUBS_TYPE="HypPart{part}" SUBS_CONTENT="{whole}"/>'


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("lo", "lord"), ("ue", "haue"), [("lo", "lord"), ("ve", "have")]),
        (("vn-", "vnto"), ("ue", "due"), [("un-", "unto"), ("ue", "due")]),
        (("blin", "blinde"), ("de", "blinde"), [("blin", "blind"), ("d", "blind")]),
        (("shal", "shalbe"), ("be", "shalbe"), [("shall", "shall be"), ("be", "shall be")]),
    ],
)
def test_alto_halves_belong_to_the_words_that_they_name(tmp_path, first, second, expected):
    old = alto(half(first[0], 1, first[1]) + '<HYP CONTENT="-"/>', half(second[0], 2, second[1]))
    new = rewrite(tmp_path / "a.xml", old)
    assert [(s.get("CONTENT"), s.get("SUBS_CONTENT")) for s in found(new, "String")] == expected
    assert originals(new) == originals(old)
    assert rewrite(tmp_path / "a.xml", new) == new


def test_alto_tags_mark_names_and_furniture(tmp_path):
    old = (
        '<alto><Tags><NamedEntityTag ID="n" LABEL="B"/><OtherTag ID="q" LABEL="QuireMarksZone"/>'
        '</Tags><Page><TextBlock ID="b" TAGREFS="q"><TextLine><String CONTENT="loue"/></TextLine>'
        '</TextBlock><TextBlock ID="c"><TextLine><String CONTENT="ue"/></TextLine></TextBlock>'
        '<TextBlock ID="a" IDNEXT="c"><TextLine><String CONTENT="blinde" TAGREFS="n"/>'
        '<String CONTENT="lo-"/></TextLine></TextBlock></Page></alto>'
    )
    new = rewrite(tmp_path / "a.xml", old)
    assert [s.get("CONTENT") for s in found(new, "String")] == ["loue", "ve", "blinde", "lo-"]


LINES = st.lists(
    st.lists(st.sampled_from(["a", "loue", "ſé-", "b¬", "&amp;", "c,"]), min_size=1).map(" ".join),
    min_size=1,
    max_size=4,
)


@given(LINES, st.sampled_from([2010, 2013, 2019]))
def test_any_changes_lose_nothing_and_are_made_once(tmp_path_factory, lines, year):
    path = tmp_path_factory.getbasetemp() / "ocr.xml"
    old = alto(*map(strings, lines))
    new = rewrite(path, old, WildEditor())
    assert originals(new) == originals(old)
    assert rewrite(path, new, WildEditor()) == new

    new = rewrite(path, page("\n".join(lines), year=year), WildEditor())
    (region,) = readings(new, "TextRegion")
    assert region == "\n".join(readings(new, "TextLine"))
    assert "".join(readings(new, "Word")).replace(" ", "") == "".join(region.split())
    assert rewrite(path, new, WildEditor()) == new


@pytest.mark.parametrize("kind", ["alto", "page"])
def test_real_pages_keep_their_coordinates(prepared, tmp_path, kind):
    files = sorted((prepared / "format-samples").glob(f"{kind}-*.xml"))
    assert files
    geometry = re.compile(r'(?:points|HPOS|VPOS|WIDTH|HEIGHT|BASELINE|id)="[^"]*"', re.IGNORECASE)
    for file in files:
        old = file.read_bytes().decode()
        new = rewrite(tmp_path / "a.xml", old, WildEditor())
        assert new != old
        assert geometry.findall(new) == geometry.findall(old)
        assert originals(new) == originals(old)
        assert readings(new, "Word", -1) == readings(old, "Word")
        assert rewrite(tmp_path / "a.xml", new, WildEditor()) == new
