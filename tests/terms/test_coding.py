from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import normbench
from normbench import NormbenchError, Search
from normbench.terms.coding.composites import Composites
from normbench.terms.coding.likeness import WordLikeness

THESIS = Search("thesis")


def found(coding):
    return [(match.concept.id, match.stage) for match in coding.candidates]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("swelling of the lower legs", "Swollen lower leg"),
        ("Crohn’s disease, NOS", "crohn disease"),
        ("anæmia", "anaemias"),
        ("oesophageal tumours", "Tumor, esophageal"),
        ("diabetes type II", "type 2 diabetes"),
        ("β-thalassaemia", "beta thalassemia"),
        ("thromboses", "thrombosis"),
    ],
)
def test_forms_of_a_phrase_normalise_alike(terminology, one, other):
    assert terminology.index.forms.key(one) == terminology.index.forms.key(other)


@pytest.mark.parametrize("search", [Search(), THESIS])
@pytest.mark.parametrize(
    ("phrase", "first"),
    [
        ("HEART  attack", ("D1", "exact")),
        ("mi", ("D1", "abbreviation")),
        ("pulm htn", ("D3", "abbreviation")),
        ("swollen legs", ("S4", "normalised")),
        ("pnuemonia", ("D13", "spelling")),
        ("myocardail infraction", ("D1", "spelling")),
    ],
)
def test_each_stage_says_what_it_found(terminology, search, phrase, first):
    assert found(terminology.code(phrase, search))[0] == first


def test_the_thesis_covers_a_phrase_with_the_fewest_words_to_spare(terminology):
    phrase = "thick white sputum"
    assert found(terminology.code(phrase, THESIS)) == [("S5", "normalised"), ("S7", "normalised")]
    assert not terminology.code(phrase, Search("thesis", strict=True)).candidates
    assert terminology.code("green sputum", Search("thesis", strict=True)).id == "S6"


def test_strict_ranking_needs_every_word(terminology):
    assert terminology.code("severe chest pain").id == "S1"
    assert terminology.code("severe chest pain", Search(strict=True)).id == ""


def test_words_that_synonyms_swap_are_learned(terminology):
    assert found(terminology.code("kidney abscess"))[0] == ("D8", "approximate")


@pytest.mark.parametrize("phrase", ["banana bread", "", " ?! ", "of the", "hypotension", "胸痛"])
def test_no_match_rather_than_a_poor_one(terminology, phrase):
    assert terminology.code(phrase).candidates == ()


def test_spelling_can_be_shown_or_left_alone(terminology):
    assert terminology.misspellings("never feverr") == {"feverr": ["fever"]}
    assert terminology.code("feevr", Search("thesis", spelling=False)).id == ""


def test_a_document_settles_its_abbreviations(terminology):
    def code(*phrases, text):
        return [coding.id for coding in terminology.code_all(phrases, context=text)]

    assert code("ARF", text="Acute renal failure (ARF) is rare.") == ["D6"]
    assert code("DM", text="Diabetes mellitus (DM)") == ["D9"]
    assert code("myotonic dystrophy", "DM", text="In myotonic dystrophy (DM)") == ["D10", "D10"]
    assert code("myotonic dystrophy", "DM", text="") == ["D10", "D10"]
    assert code("OC", "ovarian cancer", text="") == ["D5", "D5"]


def test_a_composite_mention_gives_each_of_its_parts(terminology):
    coding = terminology.code("breast and ovarian cancer")
    assert found(coding)[:2] == [("D4", "composite"), ("D5", "composite")]
    assert terminology.code("renal cyst or abscess").id == "D7|D8"
    assert terminology.code("fever, cough and chest pain").id == "S2|S3|S1"
    readings = Composites(terminology.index.profile).readings("cancer of the lung or liver")
    assert ["cancer of the lung", "cancer of the liver"] in readings


@pytest.mark.parametrize("method", ["ranked", "thesis"])
def test_a_semantic_type_settles_an_ambiguous_name(terminology, method):
    assert terminology.code("cold", Search(method, types=("Symptom",))).id == "S8"
    assert terminology.code("cold", Search(method, types=("Disease",))).id == "D11"
    assert terminology.code("aspirin", Search(method, types=("Disease",))).id == ""
    with pytest.raises(NormbenchError, match="Did you mean 'Symptom'"):
        terminology.code("cold", Search(method, types=("symptoms",)))


def test_examples_add_names_and_votes(samples, written, tmp_path, caplog):
    table = written("coded.tsv", "phrase\tid\ncold\tS8\nthe runs\tX9\n")
    examples = [samples / "notes.pubtator", table]
    terminology = normbench.build_index(
        samples / "vocabulary.tsv", tmp_path / "index", examples=examples
    )
    assert found(terminology.code("Sugar trouble"))[0] == ("D9", "example")
    assert terminology.code("cold").id == "S8"
    assert "sugar trouble" not in terminology.concept("D9").synonyms
    assert "such as X9" in caplog.text


def test_the_users_abbreviations_join_the_index(samples, written, tmp_path):
    table = written("short.tsv", "abbreviation\tsense\nqzx\tchest pain\n")
    built = normbench.build_index(samples / "vocabulary.tsv", tmp_path / "i", abbreviations=table)
    assert found(built.code("QZX"))[0] == ("S1", "abbreviation")


def test_a_shortcut_comes_first_at_once_and_everywhere(terminology, index):
    other = normbench.open_index(index)
    assert other.code("mi").id == "D1"
    terminology.add_shortcut("MI", ["S2", "S3"])
    for search in (Search(), THESIS):
        assert found(other.code("mi", search))[:2] == [("S2", "shortcut"), ("S3", "shortcut")]
    other.remove_shortcut("mi")
    assert terminology.code("mi").id == "D1"
    with pytest.raises(NormbenchError, match="no concept 'X1'"):
        terminology.add_shortcut("x", "X1")


def test_the_shortcuts_of_another_index_are_kept(index, written):
    path = written("own.tsv", "sob\tHP:9\n")
    terminology = normbench.open_index(index, shortcuts=path)
    assert terminology.shortcuts() == {}
    terminology.add_shortcut("sob", "S1")
    terminology.add_shortcut('"odd", one; too', "S2")
    assert list(terminology.shortcuts()) == ["sob", '"odd", one; too']
    terminology.remove_shortcut("sob")
    assert "sob\tHP:9\n" in path.read_text()


def test_the_hierarchy_can_be_walked(terminology):
    assert [it.id for it in terminology.related("D3", "broader")] == ["D2"]
    assert [it.id for it in terminology.related("D2", "narrower")] == ["D3"]
    siblings = {it.id for it in terminology.related("D2")}
    assert "D1" in siblings
    assert not siblings & {"D2", "D3"}


def test_neither_the_cache_nor_threads_change_a_result(terminology, index):
    phrases = ["cold", "kidny abscess", "breast or ovarian tumours", "mi"] * 10
    uncached = normbench.open_index(index, cache_size=0)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(terminology.code, phrases)) == list(map(uncached.code, phrases))


@pytest.fixture(scope="module")
def shared_terminology(index):
    return normbench.open_index(index)


@given(
    st.lists(st.sampled_from([*"(),/.-\\ß²İ", " and ", "renal ", "DM", "mi ", "cyst", "5"])),
    st.sampled_from([Search(), THESIS, Search(strict=True, top=2)]),
)
def test_any_phrase_gets_distinct_candidates_best_first(shared_terminology, pieces, search):
    phrase = "".join(pieces)
    candidates = shared_terminology.code(phrase, search, context=phrase).candidates
    scores = [match.score for match in candidates]
    assert scores == sorted(scores, reverse=True)
    assert all(0 < score <= 1 for score in scores)
    assert len({match.concept.id for match in candidates}) == len(scores) <= search.top


def test_the_ranked_method_keeps_its_accuracy_on_ncbi_dev(upstream, tmp_path):
    index = normbench.build_index("medic", tmp_path / "index", examples="ncbi-disease:train")
    (ranked,) = normbench.evaluate_terms("ncbi-disease:dev", index=index, methods=["ranked"]).coding
    assert ranked["top1"] > 0.88
    assert ranked["top5"] > 0.96


def test_a_shared_beginning_counts_only_in_longer_words(terminology):
    likeness = WordLikeness(terminology.index)
    assert likeness.alike("bread").likeness.max() < 0.6
    assert likeness.alike("pneumon").likeness.max() > 0.75


def test_an_id_finds_its_concept(terminology):
    assert found(terminology.code("d13")) == [("D13", "id")]
    assert terminology.code("D13", Search(types=("Symptom",))).id == ""


def test_a_suggestion_is_of_the_spans_own_type(terminology):
    assert terminology.suggest("cold", "symptom").concept.id == "S8"
    assert terminology.suggest("aspirin", "Allergy").concept.id == "M1"
    assert terminology.suggest("aspirin", "Disease") is terminology.suggest("cold", "Test") is None


@pytest.mark.parametrize("phrase", ["=1+1", ' "@x', "＝SUM(A1)"])
def test_no_shortcut_is_a_formula(terminology, phrase):
    with pytest.raises(NormbenchError, match="spreadsheet"):
        terminology.add_shortcut(phrase, "S1")


@pytest.mark.parametrize(
    ("phrase", "identifier"),
    [
        ("high potassium", ""),
        ("potassium level", ""),
        ("normal blood pressure", ""),
        ("blood pressure", ""),
        ("very low potassium", "1"),
        ("rhuematism", "3"),
        ("myocardial infraction", "4"),
    ],
)
def test_a_phrase_that_shares_words_with_a_name_need_not_mean_it(
    written, tmp_path, phrase, identifier
):
    names = ["potassium deficiency\tlow potassium", "high blood pressure", "rheumatism"]
    names += ["myocardial infarction"]
    table = written("t.tsv", "".join(f"{number}\t{name}\n" for number, name in enumerate(names, 1)))
    assert normbench.build_index(table, tmp_path / "index").code(phrase).id == identifier


def test_a_poor_fit_will_do_for_what_the_document_names_outright(terminology):
    assert terminology.code("myotonic").id == ""
    assert terminology.code_all(["myotonic", "myotonic dystrophy"])[0].id == "D10"


def test_a_broader_synonym_is_no_exact_match(written, tmp_path):
    term = '[Term]\nid: X:1\nname: gout\nsynonym: "joint disease" BROAD []\n'
    terminology = normbench.build_index(written("t.obo", term), tmp_path / "index")
    assert found(terminology.code("joint disease")) == [("X:1", "approximate")]
