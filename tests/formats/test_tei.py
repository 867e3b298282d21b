import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.formats.pair_files import read_pairs
from tests.formats.editors import ListEditor, WildEditor, rewrite, rewritten
from tests.formats.tei_samples import edition, with_choices, without_additions


@pytest.mark.parametrize(
    "marked",
    [
        "[Loue|Love], é  is\r\n [blinde|blind].",
        "[&amp;|and] [l&#111;ue|love] <!-- loue --><?loue loue?>",
        "[my selfe|myself] [shalbe|shall be] [my\n   selfe|myself] [my <lb/>selfe|myself]",
        '[lo<lb break="no"/>ue|love] [lo-\n <lb break="no"/>\n ue|love] [lo¬<lb/>\nue|love]',
        '[lo<g ref="char:EOLhyphen"/>ue|love] [<g ref="#v"/>nto|unto] [lo<g>u</g>e|love]',
        "[lo=<lb/>\n„ue|love]",
        "<hi>[loue|love]</hi> [<hi><hi>L</hi></hi>oue|Love] [w<hi rend='sup'>ch</hi>|which]",
        "<hi>a lo</hi>[ue|ve] <name>[v|u]</name>nto",
        "lo<del>o</del>[ue|ve] lo<note>haue</note>[ue|ve]",
        "lo<subst>\n<del>w</del>\n<add>[u|v]</add>\n</subst>e",
        'lo<pb break="no"/><fw>[haue|have]</fw>[ue|ve]',
        "[haue|have]<lb/>[loue|love]",
        "<lb/>a <lb/>b <lb/>c <lb/>d <lb/>e <lb/>f <lb/>g <lb/>[lo<lb/>ue|love]",
        "<l>[haue|have]</l><l>[loue|love]</l><l>my</l><l>selfe</l>",
        "<app><lem>[haue|have]</lem><rdg>[loue|love]</rdg></app>",
        '<seg xml:lang="en-GB">[loue|love]</seg> <foreign>a</foreign> [haue|have]',
        "<![CDATA[a < loue]]> [haue|have]",
    ],
)
def test_changes_become_choices_once(tmp_path, marked):
    expected = edition(with_choices(marked))
    assert rewrite(tmp_path / "a.xml", without_additions(expected)) == expected
    assert rewrite(tmp_path / "a.xml", expected) == expected


@pytest.mark.parametrize(
    "body",
    [
        "<note>loue</note><del>loue</del><figure><figDesc>loue</figDesc></figure>",
        '<foreign>loue</foreign> <quote xml:lang="la"><l>loue</l></quote>',
        "<choice><sic>loue</sic><corr>haue</corr></choice> <reg>loue</reg>",
        "<choice><orig>v</orig><reg>w</reg></choice>nto",
        '<gap><desc>loue</desc></gap>ue lo<g ref="#unknown"/>',
        '<w norm="luv">loue</w>',
    ],
)
def test_what_is_not_ours_to_change_is_left(tmp_path, body):
    assert rewrite(tmp_path / "a.xml", edition(body)) == edition(body)


def test_words_get_norm(tmp_path):
    expected = edition(
        '<w n="a>b" norm="love">lo<lb break="no"/>ue</w><w norm="have">haue</w><pc>:</pc><w>a</w>'
        '<w norm="unto">vn<lb/>to</w>'
        '\n<w norm="myself">my</w> <w norm="">selfe</w> <w norm="shall be">shalbe</w>'
    )
    assert rewrite(tmp_path / "a.xml", without_additions(expected)) == expected


def test_a_prefix_is_followed_and_results_stay_text(tmp_path):
    old = '<t:TEI xmlns:t="http://www.tei-c.org/ns/1.0"><t:p>a <t:w>a</t:w></t:p></t:TEI>'
    root = ElementTree.fromstring(rewrite(tmp_path / "a.xml", old, ListEditor({"a": '<b>&"'})))
    assert root.find(".//{http://www.tei-c.org/ns/1.0}reg").text == '<b>&"'
    assert root.find(".//{*}w").get("norm") == '<b>&"'
    with pytest.raises(NormbenchError, match=r"U\+0001"):
        rewrite(tmp_path / "a.xml", old, ListEditor({"a": "\x01"}))


def test_skipping_most_of_a_text_is_not_silent(tmp_path):
    (part,) = rewritten(tmp_path / "a.xml", edition('<q xml:lang="enm">loue</q>'))
    assert "xml:lang" in part.warnings[0]


def test_a_fragment_needs_the_format_named(tmp_path):
    with pytest.raises(NormbenchError, match="--format tei"):
        rewrite(tmp_path / "a.xml", "<div>loue</div>")
    new = rewrite(tmp_path / "a.xml", "<div>loue</div>", format="tei")
    assert new == with_choices("<div>[loue|love]</div>")
    with pytest.raises(NormbenchError, match="is TEI"):
        rewrite(tmp_path / "a.xml", edition(""), format="alto")


def test_an_edition_is_training_data(tmp_path):
    path = tmp_path / "a.xml"
    body = (
        "[Loue|Love], [v|u]nto [my selfe|myself] is lo[|v]e [shalbe|shall be] <gap/>ue "
        '<foreign>et</foreign> <note>[a|b]</note></p><p><w norm="have">haue</w> [vp on|up on]'
    )
    path.write_text(edition(with_choices(body)))
    assert read_pairs(path, TextReader()) == [
        [
            *[("Loue", "Love"), (",", ","), ("vnto", "unto"), ("my selfe", "myself")],
            *[("is", "is"), ("loe", "love"), ("shalbe", "shall be")],
        ],
        [("haue", "have"), ("vp", "up"), ("on", "on")],
    ]
    path.write_text(edition("loue"))
    with pytest.raises(NormbenchError, match="nothing to learn"):
        read_pairs(path, TextReader())


LEAVES = st.sampled_from(
    [
        *["a", "loue", "ſé", " ", " ", "\n ", "\r\n", "-", ",", "&amp;", "&#383;", "&ff;"],
        *["<lb/>", '<lb break="no"/>', "<g>x</g>", "<gap/>", "<!--c-->", "<![CDATA[b c]]>"],
        "<choice><abbr>a</abbr><expan>b</expan></choice>",
    ]
)
NAMES = st.sampled_from(
    ["hi", "hi", "name", "note", "del", "l", "foreign", "w", "fw", "add", "m", "quote", "pc"]
)
MARKUP = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("<{0}>{1}</{0}>".format, NAMES, st.lists(inner).map("".join))
        | st.builds("<app><lem>{}</lem> <rdg>{}</rdg></app>".format, inner, inner)
    ),
    max_leaves=6,
)


@settings(max_examples=200)
@given(st.lists(MARKUP, min_size=4, max_size=14).map("".join))
def test_any_markup_survives_any_changes(tmp_path_factory, body):
    path = tmp_path_factory.getbasetemp() / "random.xml"
    old = edition(body, '<!DOCTYPE TEI [<!ENTITY ff "ff">]>')
    new = rewrite(path, old, WildEditor())
    ElementTree.fromstring(new)
    assert without_additions(new) == old
    assert rewrite(path, new, WildEditor()) == new
    # What the first run reports is what a reader of its result finds.
    (first,), (second,) = (rewritten(path, each, WildEditor()) for each in (old, new))
    assert letters_of(second.passages) == letters_of(first.passages)


def letters_of(passages):
    return ["".join(passage.result.text.split()) for passage in passages]


def test_real_editions_survive(prepared, tmp_path):
    files = sorted((prepared / "format-samples").glob("tei-*.xml"))
    assert files
    for file in files:
        old = file.read_bytes().decode()
        new = rewrite(tmp_path / "a.xml", old, WildEditor())
        assert new != old
        assert new.partition("</teiHeader>")[0] == old.partition("</teiHeader>")[0]
        # The editors' own choices are told from ours by standing in the original.
        tags = r"<choice><orig>|</orig><reg>[^<]*</reg></choice>"
        assert re.sub(tags, "", new) == re.sub(tags, "", old)
        assert rewrite(tmp_path / "a.xml", new, WildEditor()) == new
