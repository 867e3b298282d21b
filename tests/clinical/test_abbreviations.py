import pytest

from normbench.clinical.abbreviations.definitions import find_definitions
from normbench.clinical.abbreviations.inventory import Entry, Inventory


@pytest.mark.parametrize(
    ("written", "right"),
    [
        (
            "Pt. c/o SOB, s/p MI.",
            "Patient complains of shortness of breath, status post myocardial infarction.",
        ),
        ("PT C/O SOB AT REST", "PATIENT COMPLAINS OF SHORTNESS OF BREATH AT REST"),
        ("pt c/o sob at rest", "patient complains of shortness of breath at rest"),
        ("Take it b.i.d. with food", "Take it twice a day with food"),
        ("Take it b.i.d. Then stop", "Take it twice a day. Then stop"),
        ("Vomited x3, dosed q6h", "Vomited times 3, dosed every 6 hours"),
        (
            "Frequent PVCs and two UTIs",
            "Frequent premature ventricular contractions and two urinary tract infections",
        ),
        ("frequent pvcs", "frequent premature ventricular contractions"),
        (
            "The pt's alk phos w/ HTN/DM",
            "The patient's alkaline phosphatase with hypertension/diabetes mellitus",
        ),
        ("HTN, CHF", "Hypertension, congestive heart failure"),
        ("A renal US showed it to us", "A renal ultrasound showed it to us"),
        ("Taken to the OR or home", "Taken to the operating room or home"),
        (
            "he was taken to the or and placed supine",
            "he was taken to the operating room and placed supine",
        ),
    ],
)
def test_expansions(clean, written, right):
    assert clean(written) == right


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_words_that_are_also_abbreviations_stay(clean, case):
    text = case("All of us know it is this or that, as seen from a map")
    assert clean(text) == text


@pytest.mark.parametrize(
    "text", ["Told us ALL OF IT", "vitamin D, T wave", "Smith et al.", "a/b/c/o"]
)
def test_what_only_looks_like_an_abbreviation_stays(clean, text):
    assert clean(text) == text


@pytest.mark.parametrize("method", ["clinical", "wong"])
def test_contexts_are_learned_from_the_long_forms(train_small, method):
    cleaner = train_small(method=method, abbreviations={"RA": ["room air", "rheumatoid arthritis"]})
    assert "room air" in cleaner.normalise("oxygen saturation is 97% on ra").text
    assert "arthritis" in cleaner.normalise("she takes methotrexate for ra").text


def test_an_abbreviation_that_the_notes_use_keeps_its_usual_sense(train_small, tmp_path):
    (table := tmp_path / "a.tsv").write_text("ct\tcomputed tomography\t0.9\nct\tcount\t0.1\n")
    notes = ["A ct scan was done."] * 20 + ["The white count is high."] * 40
    cleaner = train_small(notes=notes, abbreviations=table)
    assert cleaner.normalise("a ct scan was done").text == "a computed tomography scan was done"
    assert cleaner.normalise("the white ct is high").text == "the white count is high"


def test_the_user_s_own_table_outweighs_the_starter_one():
    inventory = Inventory.merge([[Entry("BP", "bipolar")]], [Entry("bp", "blood pressure", 1)])
    assert inventory.senses("B.P.") == ["bipolar", "blood pressure"]


def test_senses_at_given_positions(cleaner):
    senses, nothing = cleaner.senses("98% on RA today", [(7, 9), (10, 15)])
    assert (senses[0][0], nothing) == ("room air", [])


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Heart rate (HR) rose (Smith et al., 2001).", [("HR", "Heart rate", 12, 14)]),
        ("The HR (heart rate) rose", [("HR", "heart rate", 4, 6)]),
        ("the heart rate (hr) rose", [("hr", "heart rate", 16, 18)]),
        ("THE HEART RATE (HR) ROSE", [("HR", "HEART RATE", 16, 18)]),
        ("has hypertension (HTN; mild)", [("HTN", "hypertension", 18, 21)]),
        ("in the left eye (left), BP (sitting), pain (n = 3) (a)", []),
        ("metformin dosing (mg)", []),
        ("It was high. Rate (HR)", []),
    ],
)
def test_definitions(text, found):
    assert find_definitions(text) == found


def test_a_definition_holds_throughout_its_note_and_no_further(cleaner):
    note = "The zebra index (ZI) rose and hormone receptor (HR) too.\nTwo ZIs, and HR is low."
    defined, other = cleaner.normalise_texts([note, "The ZI and HR"])
    assert defined.text == note.replace("ZIs, and HR", "zebra indexes, and hormone receptor")
    assert other.text == "The ZI and heart rate"


def test_a_remark_in_brackets_does_not_redefine_a_known_abbreviation(clean):
    assert clean("A CT (chest) was done. The CT is clear").endswith("computed tomography is clear")


def test_a_defined_abbreviation_that_is_a_word_changes_only_in_capitals(clean):
    assert clean("An insulin shot (IS) is due. The IS is given").endswith("insulin shot is given")
