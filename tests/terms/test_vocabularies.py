import shutil

import pytest

import normbench
from normbench import NormbenchError, Search
from normbench.core.decoding import TextReader
from normbench.terms.vocabularies.reading import read_vocabularies


def read(*paths, language="en", **settings):
    return {it.id: it for it in read_vocabularies(paths, TextReader(), language, **settings)}


def test_obo_gives_synonyms_and_links_without_obsolete_terms(samples):
    concepts = read(samples / "phenotypes.obo")
    assert list(concepts) == ["HP:01", "HP:02", "HP:03"]
    headache = concepts["HP:02"]
    assert (headache.name, headache.synonyms) == ("Headache", ('Head "ache"',))
    assert headache.loose_synonyms == ("Cephalalgia",)
    assert (headache.parents, headache.related) == (("HP:01",), ("HP:03",))
    assert (headache.ids, headache.group) == (("HP:02", "HP:20"), "Symptom")


@pytest.mark.parametrize(
    ("line", "is_exact"),
    [
        ('synonym: "pyrexia" EXACT []', True),
        ('synonym: "pyrexia" EXACT layperson [A:1] {source="x"} ! RELATED', True),
        ('exact_synonym: "pyrexia" []', True),
        ('synonym: "pyrexia" RELATED [] ! not EXACT', False),
        ('synonym: "pyrexia" BROAD []', False),
        ('synonym: "pyrexia" NARROW []', False),
        ('synonym: "pyrexia" []', False),
        ('broad_synonym: "pyrexia" []', False),
    ],
)
def test_only_an_exact_synonym_codes_as_an_exact_match(written, tmp_path, line, is_exact):
    path = written("a.obo", f"[Term]\nid: X:1\nname: fever\n{line}\n")
    matches = normbench.build_index(path, tmp_path / "index").code("pyrexia").candidates
    assert any(match.stage == "exact" for match in matches) == is_exact
    assert read(path)["X:1"].loose_synonyms == (() if is_exact else ("pyrexia",))


@pytest.mark.parametrize(
    ("value", "name"),
    [
        ("sign! a remark", "sign"),
        (r"sign \! thing", "sign ! thing"),
        ('sign{source="a ! b}", other="c"}! a remark', "sign"),
        ("N-{2-[ethyl]}amide", "N-{2-[ethyl]}amide"),
        (r"a\Wb \{c=d\} \\", "a b {c=d} \\"),
        ("two \\\nlines", "two lines"),
    ],
)
def test_an_obo_value_ends_at_its_modifiers_or_comment(written, value, name):
    text = f"[Term] ! first\nid: X:1!one\nname: {value}\nis_a: X:2! sign\n"
    concept = read(written("a.obo", text))["X:1"]
    assert (concept.name, concept.parents) == (name, ("X:2",))


def test_obo_stanzas_with_one_id_are_one_term_which_needs_no_name(written):
    stanzas = [
        'id: X:1\nsynonym: "b" EXACT []\nxref: MESH:D1 "a remark"',
        "id: X:2\nname: old",
        "id: X:3\nis_a: X:1",
        "id: X:1\nname: a",
        "id: X:2\nis_obsolete: true",
    ]
    path = written("a.obo", "".join(f"[Term]\n{stanza}\n\n" for stanza in stanzas))
    first, nameless = read(path).values()
    assert (first.name, first.synonyms, first.cross_references) == ("a", ("b",), ("MESH:D1",))
    assert (nameless.name, nameless.parents) == ("X:3", ("X:1",))
    names = written("b.obo", "[Term]\nid: X:3\nname: c\n")
    for paths in [(path, names), (names, path)]:
        named = read(*paths)["X:3"]
        assert (named.name, named.synonyms, named.parents) == ("c", (), ("X:1",))


def test_umls_keeps_only_the_language_asked_for(written):
    names = {"DUT": "Koorts", "ENG": "Fever", "ITA": "Febbre", "SCR": "Vrućica", "ISL": "Hiti"}
    rows = [f"C1|{code}|P|L|PF|S|Y|A||||MSH|MH|D|{name}|0|N||\n" for code, name in names.items()]
    path = written("MRCONSO.RRF", "".join(rows))
    for language, name in zip(["nl", "en-GB", "it", "hr", "is"], names.values(), strict=True):
        concept = read(path, language=language)["C1"]
        assert (concept.name, concept.synonyms) == (name, ())
    with pytest.raises(NormbenchError, match=r"language 'sl'.* DUT, ENG, ISL, ITA, SCR"):
        read(path, language="sl")


def test_medic_concepts_answer_to_each_id_however_it_is_prefixed(samples, tmp_path):
    terminology = normbench.build_index(samples / "medic.txt", tmp_path / "index")
    for identifier in ("D000001", "MESH:D000001", "OMIM:100100", "D000001|100100"):
        assert terminology.concept(identifier).name == "Ménière Disease"
    assert terminology.concept("D000002").name == "Paget's Disease of Bone"
    assert terminology.code("meniere's disease").id == "D000001|100100"


@pytest.mark.parametrize(
    "text",
    [
        "code\tparent\tdescription\tinclusion_terms\nA00\t\tCholera\t\nA001\tA00\tEl Tor\ta|b\n",
        "Codes of 2021\r\nKod;Titel;Synonyms\r\nA00;Cholera;\r\n\r\nA001;El Tor;a|b\r\n",
        'id,name,synonyms\nA00,"Cholera",\nA001,El Tor,a\nA001,El Tor,b\n',
        "A00\tCholera\nA001\tEl Tor\ta|b\n",
    ],
)
def test_tables_are_read_however_they_are_laid_out(written, text):
    concepts = read(written("icd.txt", text))
    assert [it.name for it in concepts.values()] == ["Cholera", "El Tor"]
    assert (concepts["A001"].synonyms, concepts["A001"].parents) == (("a", "b"), ("A00",))


def test_a_table_without_types_takes_its_files_name_or_the_given_type(written):
    path = written("drugs.tsv", "name\tbank_id\tvariants\nAspirin\tB1\tasa\nLasix\t\t\n")
    assert {key: it.group for key, it in read(path).items()} == {"B1": "drugs", "Lasix": "drugs"}
    assert read(path, groups={path: "Medication"})["B1"].types == ("Medication",)


def test_umls_gives_preferred_names_types_and_relations(samples, tmp_path):
    terminology = normbench.build_index(samples / "umls", tmp_path / "index")
    infarction = terminology.concept("C01")
    assert (infarction.name, infarction.synonyms) == ("Myocardial infarction", ("Heart attack",))
    assert (infarction.types, infarction.group) == (("Disease or Syndrome",), "Disease")
    assert [it.id for it in terminology.related("C01", "broader")] == ["C02"]
    assert [it.id for it in terminology.related("C02", "narrower")] == ["C01"]
    assert [it.id for it in terminology.related("C01")] == ["C04", "C03"]
    assert terminology.code("heart", Search(types=("disease or syndrome",), min_fit=0)).id == "C02"
    found = normbench.coverage_extractor(terminology).extract("Heart fine, chest pain; aspirin")
    assert [span.type for span in found] == ["Symptom", "Medication"]


def test_umls_is_filtered_by_source_and_language(samples):
    concepts = read(samples / "umls", sources=["snomedct_us"])
    assert "C03" not in concepts
    assert (concepts["C01"].synonyms, concepts["C01"].related) == ((), ("C04",))
    assert [it.name for it in read(samples / "umls", language="sv").values()] == ["Hjärtinfarkt"]
    with pytest.raises(NormbenchError, match="Choose from: MSH, MSHSWE, RXNORM"):
        read(samples / "umls", sources=["SNOMED"])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.obo", "[Term]\nname: a\n\n[Term]\nid: X:2\nname: b\n", "line 1: this term needs"),
        ("a.obo", "[Term]\nid: X:1\nname: a\nsynonym: b\n", "line 4: a synonym must"),
        ("a.obo", "[Term]\nid: X:1\nname: a\n[Ter", "line 4: neither"),
        ("a.txt", "D1||one\nD2 two\n", "line 2: not of the form"),
        ("a.tsv", "id\tname\nD1\tone\nD2\t\n", "line 3: no name"),
        ("a.csv", "id,name\nD1,one\nD2,two\nD3,pain, chest\n", "line 4: 3 cells"),
        ("a.txt", "Some prose that is no table.\n", "line 1"),
        ("a.tsv", "", "holds no concept"),
        ("a.tsv", "id\tname\n", "holds no concept"),
        ("MRCONSO.RRF", "C01|ENG|P|\n", "line 1: a row of MRCONSO has 18 fields"),
        ("MRSTY.RRF", "C01|T1|A1|Virus|AT1||\n", "Give MRCONSO.RRF"),
    ],
)
def test_a_malformed_vocabulary_leaves_the_old_index(
    refused, written, index, tmp_path, name, text, message
):
    old = shutil.copytree(index, tmp_path / "old")
    assert message in refused("terms", "index", written(name, text), "-o", old)
    assert normbench.open_index(old).code("fever").id == "S2"


@pytest.mark.parametrize(
    ("file", "lang", "phrase", "identifier"),
    [
        ("sv-icd10se/icd10se.tsv", "sv", "akuta hjärtinfarkter", "I21"),
        ("hu-bno/bno10.tsv", "hu", "magasvernyomas-betegseg", "I10H0"),
    ],
)
def test_the_national_editions_of_icd(prepared, tmp_path, file, lang, phrase, identifier):
    terminology = normbench.build_index(prepared / file, tmp_path / "index", lang=lang)
    assert terminology.code(phrase).id == identifier
