"""PAGE and ALTO."""

import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.editors import WildEditor, rewrite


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


LINES = st.lists(
    st.lists(st.sampled_from(["a", "loue", "ſé-", "b¬", "&amp;", "c,"]), min_size=1).map(" ".join),
    min_size=1,
    max_size=4,
)


@given(LINES, st.sampled_from([2013, 2019]))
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
