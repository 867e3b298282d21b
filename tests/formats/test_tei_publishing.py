"""TEI that an editor can publish: valid, with its names, and honest about who made each reading."""

import re
from xml.etree import ElementTree

import pytest

from normbench.core.errors import NormbenchError
from normbench.formats import tei_text
from normbench.formats.markup import Markup, read_selectors
from tests.formats.editors import WORDS, ListEditor, rewrite, rewritten
from tests.formats.tei_samples import edition, with_choices, without_additions

EDITOR = ListEditor(
    WORDS | {"ye": "the", "yee": "ye", "Iohn": "John", "Dauies": "Davis", "Mor": "More"}
)


def assert_marks(tmp_path, marked, skip=(), include=()):
    expected, markup = edition(with_choices(marked)), Markup(*read_selectors(skip, include))
    for given in (without_additions(expected), expected):
        assert rewrite(tmp_path / "a.xml", given, EDITOR, markup=markup) == expected


@pytest.mark.parametrize(
    "marked",
    [
        "[<ex>loue</ex>|love] [<m>loue</m>|love] [<m><m>lo</m><m>ue</m></m>|love]",
        "[<am>&amp;</am>|and] [<c>l</c>oue|love] <m>a loue</m> <ex>loue a</ex>",
        "<locus>ye</locus> <msName>loue</msName> <dimensions><height>ye</height></dimensions>",
        '<math xmlns="http://www.w3.org/1998/Math/MathML"><mtext>loue</mtext></math>',
        '<x:y xmlns:x="urn:x">loue</x:y> [haue|have]',
    ],
)
def test_no_choice_goes_where_the_schema_forbids_one(tmp_path, marked):
    assert_marks(tmp_path, marked)


@pytest.mark.parametrize(
    "marked",
    [
        "<persName>[Iohn|John] [Dauies|Davies] blinde</persName> [Dauies|Davis]",
        "<sp><speaker>Mor.</speaker><l>[Mor|More]</l></sp>",
        "<bibl>ye <hi>blinde</hi></bibl> <placeName><hi>b</hi>linde</placeName> <name>ye</name>",
        '<persName><w norm="John">Iohn</w> <w>Mor</w></persName>',
        "my <name>selfe</name>",
    ],
)
def test_names_take_letter_forms_only(tmp_path, marked):
    assert_marks(tmp_path, marked)


@pytest.mark.parametrize(
    "marked",
    [
        "the <app><lem>ye</lem><rdg>yee</rdg></app>ar of [ye|the]",
        "two ye<app><lem>a</lem><rdg>ye</rdg></app>rs",
        "ye<app><lem/><rdg>ar</rdg></app> [ye|the]",
        "ye<app>\n<rdgGrp><rdg>ar</rdg><rdg>ye [haue|have]</rdg></rdgGrp>\n</app>",
        'ye<lb break="no"/>\n<app><lem>ar</lem><rdg>ye</rdg></app>',
        "a <app>\n <lem>[ye|the]</lem>\n <rdg>[yee|ye]</rdg>\n</app>, b",
        "my <app><lem>selfe</lem><rdg>son</rdg></app>",
        'ye<link/>ar ye<graphic url="a"/>ar ye<lacunaEnd/>ar ye<span>a</span>ar',
        "<quote>[ye|the]</quote><quote>[haue|have]</quote> said",
    ],
)
def test_markup_inside_a_word_does_not_cut_it(tmp_path, marked):
    assert_marks(tmp_path, marked)


@pytest.mark.parametrize(
    "marked",
    [
        '[haue|have] <fw type="catch">loue</fw><fw type="sig">ye</fw><fw place="bottom">ye</fw>',
        '<fw>haue-</fw><fw type="header">[Loue|Love]</fw>',
        'lo-<lb/>\n<fw type="catchword">ue</fw><lb/><pb/>\n[ue|ve]',
    ],
)
def test_catchwords_stay(tmp_path, marked):
    assert_marks(tmp_path, marked)


@pytest.mark.parametrize(
    ("marked", "skip", "include"),
    [
        ("<stage>loue <hi>ye</hi></stage><l>[loue|love]</l>", ["stage"], []),
        ("<persName>Iohn</persName><hi>ye</hi>", ["persname,hi"], []),
        ('<q type="a b">ye</q> <q type="c">[ye|the]</q>', ["q[@type=b]"], []),
        ("<sp><p>ye</p><l>[ye|the]</l></sp>", ["sp"], ["l"]),
        ("<persName><surname>[Mor|More]</surname></persName>", [], ["tei:persName"]),
        ('<note place="margin">[ye|the]</note><note>ye</note>', [], ["note[@place='margin']"]),
        ('<foreign xml:lang="sco">[ye|the]</foreign> <del>[ye|the]</del>', [], ["foreign", "del"]),
        ("<choice><sic>ye</sic><corr>[ye|the]</corr></choice>", [], ["corr"]),
        ('<fw type="catch">[ye|the]</fw><locus>ye</locus>', [], ["fw", "locus"]),
    ],
)
def test_elements_can_be_skipped_and_included(tmp_path, marked, skip, include):
    assert_marks(tmp_path, marked, skip, include)


@pytest.mark.parametrize(
    ("skip", "include", "message"),
    [("a b", (), "names no element"), ("l", "l", "both"), ((), "reg", "--redo")],
)
def test_senseless_choices_of_elements_are_refused(skip, include, message):
    with pytest.raises(NormbenchError, match=message):
        read_selectors(skip, include)


def marked(tmp_path, xml, editor=EDITOR, model="the first model", redo=False):
    return rewrite(tmp_path / "a.xml", xml, editor, markup=Markup(provenance=model, redo=redo))


def test_our_readings_point_to_a_declaration(tmp_path):
    old = edition(with_choices('loue [haue|hath] <w>vnto</w> <w cert="low">blinde</w>'))
    new = marked(tmp_path, old)
    root = ElementTree.fromstring(new)
    header = [child.tag.partition("}")[2] for child in root.find("{*}teiHeader")]
    assert header == ["fileDesc", "encodingDesc", "profileDesc"]
    (program,) = root.findall(".//{*}encodingDesc/{*}appInfo/{*}application")
    assert "the first model" in program.findtext("{*}desc")
    assert re.fullmatch(r"\d+(\.\d+)*", program.get("version"))
    pointer = "#" + program.get("{http://www.w3.org/XML/1998/namespace}id")
    ours = root.findall(f".//*[@resp='{pointer}']")
    assert [(each.get("norm", each.text), each.get("cert")) for each in ours] == [
        ("love", "0.90"),
        ("unto", "0.90"),
        ("blind", "0.90"),
    ]
    assert '<w cert="low"><choice>' in new
    assert marked(tmp_path, new) == new
    assert marked(tmp_path, edition("nothing old")) == edition("nothing old")


def test_redoing_makes_our_readings_anew_and_leaves_the_editors(tmp_path):
    old = edition(with_choices("loue [haue|hath] <w>vnto</w> <hi>l</hi>oue olde"))
    better = ListEditor({"olde": "old", "vnto": "to", "haue": "have"})
    first = marked(tmp_path, old)
    redone = marked(tmp_path, first, better, "the second model", redo=True)
    assert redone == marked(tmp_path, old, better, "the second model")
    assert marked(tmp_path, first, ListEditor({"z": "y"}), redo=True) == old


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (">love<", ">dove<"),
        ('norm="unto"', 'norm="onto"'),
        ('<reg resp="#normbench" cert="0.90"', '<reg resp="#normbench" cert="high"'),
        ('<reg resp="#normbench"', '<reg resp="#normbench #me"'),
        ('<reg resp="#normbench"', '<reg xml:id="r1" resp="#normbench"'),
    ],
)
def test_a_reading_of_ours_that_was_edited_is_not_redone(tmp_path, ours, theirs):
    edited = marked(tmp_path, edition("loue <w>vnto</w>")).replace(ours, theirs)
    redone = marked(tmp_path, edited, ListEditor({"loue": "X", "vnto": "X"}), "another", redo=True)
    assert theirs in redone
    assert redone.count('"X"') + redone.count(">X<") == 1
    assert re.findall(r'<application xml:id="(.*?)"', redone) == ["normbench", "normbench-2"]


def test_what_provenance_cannot_do_is_said(tmp_path):
    markup = Markup(provenance="a model", redo=True)
    (part,) = rewritten(tmp_path / "a.xml", with_choices("<TEI>[a|b] loue</TEI>"), markup=markup)
    assert "no reading is marked" in part.warnings[0]
    assert "no teiHeader" in part.warnings[1]
    (part,) = rewritten(tmp_path / "a.xml", "<TEI.2>loue</TEI.2>")
    assert "P4" in part.warnings[0]


def test_passages_say_what_is_fixed_and_what_is_a_name(tmp_path):
    body = "<name>Mor</name> <foreign>et</foreign> <gap/>ue"
    (part,) = rewritten(tmp_path / "a.xml", edition(body))
    (passage,) = part.passages
    assert (passage.names, passage.fixed) == ([(0, 3)], [(4, 6), (7, 7)])


@pytest.mark.parametrize("word", ["{}", "<w>{}</w>"])
def test_an_endless_paragraph_is_read_in_sentences(tmp_path, monkeypatch, word):
    old = edition(" ".join(map(word.format, ["I", "loue", "my", "selfe."] * 50)))
    whole = rewrite(tmp_path / "a.xml", old)
    monkeypatch.setattr(tei_text, "_MOST_PIECES", 40)
    (part,) = rewritten(tmp_path / "a.xml", old)
    assert part.content.decode() == whole
    assert len(part.passages) > 2
