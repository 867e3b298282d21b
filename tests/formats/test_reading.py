"""`normalise --to`: the running text of any format."""

import io
import json

import docx
import pytest

import normbench
from normbench.formats import conllu
from tests.formats.tei_samples import edition, with_choices


@pytest.fixture
def extract(tmp_path, small_model):
    def call(name, content, to="text", **options):
        (tmp_path / name).write_text(content, "utf-8")
        result = io.BytesIO()
        normbench.normalise_files(small_model, tmp_path / name, result, to=to, **options)
        return result.getvalue().decode()

    return call


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("I <note>haue</note>lo-\n<lb/><fw>Title</fw>ue <del>not</del> it", "I love it"),
        ("[loue|luv] [v|u]nto [my selfe|myself] wch[|,] haue", "luv unto myself which, have"),
        ("lo[|v]ue [|;]haue", "lovue ;have"),
        ("[<l>a</l><l>b</l>|<l>c</l><l>d<app><lem>e</lem><rdg>f</rdg></app></l>]", "c de"),
        ("<choice><corr>hand</corr><sic>haue</sic></choice>", "hand"),
        ("a <choice><sic>a</sic><corr/></choice> b", "a b"),
        ("<choice><abbr>Mr</abbr><expan>M<am>~</am><ex>aste</ex>r</expan></choice>", "Master"),
        ("<choice><orig>a</orig><reg>\n b<note>c</note>\n</reg><reg>d</reg></choice>", "b"),
        ('<w norm="today">to</w> <w norm="">day</w>\n<pc>,</pc> <w reg="I">j</w>', "today, I"),
        ('haue <gap><desc>lost</desc></gap> <gap/>loue lo<g ref="#x"/>', "have […] […]loue lo[…]"),
        ("<app><rdg>haue</rdg><lem>loue</lem></app> it", "love it"),
        ("said <quote>loue</quote>, and <bibl>Browne</bibl>", "said love, and Browne"),
        ("<sp><speaker>Browne</speaker><l>loue</l><l>a<lb/> b</l></sp>", "Browne\nlove\na b"),
        ("a<figure><head>loue</head><figDesc>x</figDesc></figure> b", "a b\nlove"),
    ],
)
def test_a_reading_text_follows_the_edition(extract, body, text):
    assert extract("a.xml", edition(with_choices(body))) == f"{text}\n"


def test_what_is_included_is_read(extract):
    body = 'a<note>loue</note> <app><rdg wit="#a">b</rdg><rdg wit="#b #c">haue</rdg></app> haue'
    options = {"include": ["note", "rdg[@wit=#c]"]}
    assert extract("a.xml", edition(body), **options) == "a have have\nlove\n"
    assert extract("a.xml", edition("<hi>loue</hi> haue"), skip="hi") == "loue have\n"


def test_tokens_have_both_forms(extract):
    body = "[v|u]nto [to day|today], [wee be|we are] <gap/>ue shalbe</p><p>Loue"
    assert extract("a.xml", edition(with_choices(body)), "tsv") == (
        "vnto\tunto\nto day\ttoday\n,\t,\nwee\twe\nbe\tare\n[…]ue\t[…]ue\nshalbe\tshall be\n\n"
        "Loue\tLove\n\n"
    )


def test_conllu_is_valid_and_reads_back(extract):
    written = extract("a.xml", edition("Loue, he</p><p>shalbe"), "conllu")
    first, second = conllu.blocks(written.splitlines(keepends=True), "a")
    assert [(word.form, word.misc) for word in first.words] == [
        ("Loue", {"Norm": "Love", "SpaceAfter": "No"}),
        (",", {}),
        ("he", {}),
    ]
    assert first.lines[1] == "# text = Loue, he\n"
    assert first.lines[0] != second.lines[0]
    assert extract("a.conllu", written.replace("=Love", "=Luv")) == "Luv, he\nshall be\n"
    tagged = written.replace("he\t_\t_", "he\the\tPRON")
    assert extract("a.conllu", tagged, "conllu") == tagged


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("a.txt", "I lo-\nue it\n\nblin¬\n  de\nlo\xadue\n", "I love\nit\n\nblind\nlove\n"),
        ("a.txt", "it shal-\nbe so\nb-\nlin-\nde.\n", "it shall be\nso\nblind.\n"),
        ("a.txt", "„I lo=\n„ ue it\n", "„I love\nit\n"),
        ("a.tsv", "Loue\n,\nhe\n\nhaue\n", "Love, he\nhave\n"),
        ("a.csv", 'text,text_normalised\n"lo-\nue a-",x\nue,y\n', "love\na-\nue\n"),
        ("a.jsonl", '{"text": "loue"}\n', "love\n"),
    ],
)
def test_other_formats_give_their_text_with_no_word_broken(extract, name, content, text):
    assert extract(name, content) == text


def test_a_word_file_gives_its_text(run, small_model, tmp_path):
    document = docx.Document()
    document.add_paragraph("Loue is blinde")
    document.add_table(1, 2).rows[0].cells[0].text = "lo-"
    document.tables[0].rows[0].cells[1].text = "ue"
    document.save(tmp_path / "a.docx")
    outcome = run("normalise", tmp_path / "a.docx", "--model", small_model, "--to", "text")
    assert outcome.stdout.split() == ["Love", "is", "blind", "lo-", "ue"]


def region(kind, *lines):
    rows = "".join(
        f'<TextLine custom="{tags}"><TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine>'
        for text, _, tags in (line.partition("|") for line in lines)
    )
    return f'<TextRegion type="{kind}">{rows}</TextRegion>'


def test_a_page_is_read_without_its_furniture(extract):
    tags = r"abbrev {offset:7; length:2; expansion:Good\u0020Master;} gap {offset:10; length:3;}"
    regions = [
        region("header", "Of Loue"),
        region("section-header", "Browne"),
        region("drop-capital", "L"),
        region("paragraph", "oue is blin-"),
        region("marginalia", "a note"),
        region("paragraph", "de to me", f"shalbe Mr ...|{tags}"),
        region("catch-word", "haue"),
    ]
    old = f"<PcGts><Page>{''.join(regions)}</Page></PcGts>"
    text = "Brown\n\nLove is blind\nto me\nshall be Good Master […]\n"
    assert extract("a.xml", old) == text
    assert extract("b.xml", extract("a.xml", old, None)) == text
    assert "a note" in extract("a.xml", old, include="marginalia")


def test_alto_is_read_with_its_expansions(extract):
    old = (
        '<alto><TopMargin><TextBlock><TextLine><String CONTENT="12"/></TextLine></TextBlock>'
        '</TopMargin><TextBlock><TextLine><String CONTENT="Mr" SUBS_TYPE="Abbreviation" '
        'SUBS_CONTENT="Master"/><String CONTENT="lo"/><HYP CONTENT="-"/></TextLine>'
        '<TextLine><String CONTENT="ue"/></TextLine></TextBlock></alto>'
    )
    for given in (old, extract("a.xml", old, None)):
        assert extract("b.xml", given, "tsv") == "Mr\tMaster\nloue\tlove\n\n"


def test_json_gives_the_readings_of_a_regularised_edition(extract):
    body = with_choices("[loue|luv] haue <choice><abbr>M</abbr><expan>Mister</expan></choice>")
    for given in (edition(body), extract("a.xml", edition(body), None)):
        passage = json.loads(extract("b.xml", given, None, view="json"))
        assert (passage["original"], passage["text"]) == ("loue haue M", "luv have Mister")
        kinds = [change["kind"] for change in passage["changes"]]
        assert kinds == ["spelling", "spelling", "abbreviation"]


def test_a_text_file_never_gets_xml_unannounced(run, small_model, tmp_path):
    (tmp_path / "a.xml").write_text(edition("loue"))
    outcome = run("normalise", tmp_path / "a.xml", "--model", small_model, "-o", tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_text() == "love\n"
    assert "--to text" in outcome.stderr
    outcome = run("normalise", tmp_path / "a.xml", "--model", small_model, "-o", tmp_path / "a.csv")
    assert "will hold XML" in outcome.stderr


def test_a_folder_gives_a_text_for_each_file(run, small_model, tmp_path):
    (tmp_path / "in").mkdir()
    for name, content in [("a.xml", edition("loue")), ("a.txt", "haue"), ("b.xml", edition("wch"))]:
        (tmp_path / "in" / name).write_text(content)
    command = "normalise", tmp_path / "in", "--model", small_model, "--to", "text"
    assert run(*command).stdout == "have\nlove\nwhich\n"
    run(*command, "-o", tmp_path / "out")
    written = {file.name: file.read_text() for file in (tmp_path / "out").iterdir()}
    assert written == {"a.txt.txt": "have\n", "a.xml.txt": "love\n", "b.txt": "which\n"}
    assert "give -o a folder" in run(*command, "-o", tmp_path / "all.txt").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--to", "pdf"], "Choose from: conllu, text, tsv"),
        (["--to", "text", "--json"], "either --json or --to"),
        (["--to", "text", "--in-place"], "--in-place takes"),
        (["--provenance"], "are for TEI"),
        (["--skip", "stage"], "are for TEI"),
    ],
)
def test_options_that_cannot_work_are_refused(refused, small_model, tmp_path, options, message):
    (tmp_path / "a.txt").write_text("loue")
    assert message in refused("normalise", tmp_path / "a.txt", "--model", small_model, *options)


def test_real_files_read_the_same_before_and_after_normalising(prepared, extract):
    files = sorted((prepared / "format-samples").glob("*.xml"))
    files = [file for file in files if file.stat().st_size < 100_000]
    assert files
    mine = {"replace": {"vnd": "und", "de": "d e", "the": "thee", "die": "di"}}
    for file in files:
        old = file.read_text("utf-8")
        text = extract("a.xml", old, **mine)
        assert len(text.split()) > 25
        assert "<" not in text
        assert extract("b.xml", extract("a.xml", old, None, **mine)) == text, file.name
