"""Kinds of input that do harm when a word is changed without evidence. All are model-written."""

import random
import re

import pytest

import normbench
from normbench import NormbenchError


@pytest.fixture(scope="module")
def starter():
    return normbench.train_clinical("en")


@pytest.mark.parametrize(
    "text",
    [
        "1. Lipod 600 mg daily. Start fevr. Continue metoprolal.",
        "1. trilegy elipta 1 puff, lypid (gemfibrozil) 600 mg",
        "Dic 10 mg. Switch from lypid to tremer",
        "Medications: asprin, quenib",
        "Sinemet CR 50/200, Zorblat DM 10 mL, Depakote DR 500 mg",
        "Culture grew Candida krusei and Rothia dentocariosa",
        "C. diff. Sputum grew Strep pneumo.",
        "son Al called. Signed L. Wen",
        "Patient has Fabri disease",
        "tarsalgia, nephroptosis, normochromic, odynophagic, clamminess",
        "Troponin &lt; 5 &amp; falling, caf&eacute; worker",
        "She doesn´t smoke, didn&#39;t fall and couldn t stand",
        "Seen on 3/7, open 24/7, acuity 6/12, pain 7/10",
        "He has it, as is usual, or so we hear",
        "vitamin K level, PR interval 200, CA 19-9",
        "Moved here from Stamford, CT last year",
        "Incised with an MVR blade, dressed with Op-Site, scope CF-Q160",
        "Heart failure, class III-IV",
        "Tinel's and Phalen's done. Centor 2",
        "Fevir helps. Sulor is too dear. Rytery costs less",
        "Posterior tibials are palpable",
    ],
)
def test_what_stays(starter, text):
    assert starter.normalise(text).text == text


@pytest.mark.parametrize(
    ("written", "right"),
    [
        ("Swab +ve, culture -ve", "Swab positive, culture negative"),
        ("D/C warfarin, d/c home", "Discontinue warfarin, discharge home"),
        ("d/c zorblat", "discontinue zorblat"),
        ("Increase ramipril to BD", "Increase ramipril to twice a day"),
        ("Zorblat 1 g PR. Well, PR 72", "Zorblat 1 g per rectum. Well, pulse rate 72"),
        (
            "Zorblat 10 mg OD, timolol 1 drop OD",
            "Zorblat 10 mg once daily, timolol 1 drop right eye",
        ),
        ("HCT 25 mg daily. Hct 31", "Hydrochlorothiazide 25 mg daily. Hematocrit 31"),
        ("Pt needs PT/OT", "Patient needs physical therapy/occupational therapy"),
        ("DH: nil\nSH lives alone", "Drug history: nil\nSocial history lives alone"),
        ("PE:\nGEN: well", "Physical examination:\nGeneral: well"),
        ("Cough for 2/52, worse 1/7 ago", "Cough for 2 weeks, worse 1 day ago"),
        ("Ill for 3 wks, 2 hr a day", "Ill for 3 weeks, 2 hr a day"),
        ("Zorblat 5 mg p.o. b.i.d. p.r.n.", "Zorblat 5 mg by mouth twice a day as needed."),
        ("Swollen L knee, cant walk", "Swollen left knee, can't walk"),
        (
            "No ﬂank pain, atrial ﬂutter, hep\u200batitis",
            "No flank pain, atrial flutter, hepatitis",
        ),
        ("stop the gtt. hx of HTN. no fever", "stop the drip. history of hypertension. no fever"),
        ("Zorblat 2 mg b.i.d. quenib 5 mg", "Zorblat 2 mg twice a day. quenib 5 mg"),
        ("Silent stroke (SS) seen. SS is old", "Silent stroke (SS) seen. Silent stroke is old"),
        ("3/7 hx of cough, a 2/52 course", "3 day history of cough, a 2 week course"),
        ("Gave 1 L NS; NS consulted", "Gave 1 L normal saline; neurosurgery consulted"),
        ("Sats 97% OA. Known OA", "Saturations 97% on air. Known osteoarthritis"),
        ("Two CTs were done", "Two computed tomographies were done"),
        ("Poor p.o. intake in CKD3", "Poor oral intake in chronic kidney disease stage 3"),
        ("Has adominal pain", "Has abdominal pain"),
        ("Slept after recieving IV fluids", "Slept after receiving intravenous fluids"),
        ("Recieved a letter", "Received a letter"),
        ("By Mary Irwin (MI). Old MI", "By Mary Irwin (MI). Old myocardial infarction"),
    ],
)
def test_what_its_place_settles(starter, written, right):
    assert starter.normalise(written).text == right


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("has hypglycemia", "hypglycemia"),
        ("Gave MS 2 mg", "MS"),
        ("Plan to d/c", "d/c"),
        ("Asked about SI", "SI"),
        ("Start asprin 75 mg", "asprin"),
        ("AF says that he is well", "AF"),
        ("Sinus rhythm, PR 160, QTc 440", "PR"),
    ],
)
def test_what_is_flagged(starter, text, word):
    (flag,) = starter.normalise(text).changes
    assert (flag.kind, flag.original) == ("flag", word)
    assert flag.alternatives


def test_a_long_note_without_slips_needs_more_evidence_for_one(starter):
    careful = "The wound was washed and closed in layers. " * 150
    assert starter.normalise("He felt wosre").text == "He felt worse"
    assert starter.normalise(careful + "He felt wosre").text.endswith("worse")
    assert starter.normalise("It was lvage").text == "It was lavage"
    assert starter.normalise(careful + "It was lvage").text.endswith("lvage")


def test_a_given_position_is_judged_by_its_slot(starter):
    senses = starter.senses("Oxycodone IR 5 mg. Drained by IR.", [(10, 12), (30, 32)])
    assert [own[0][0] for own in senses] == ["immediate release", "interventional radiology"]


def test_usage_is_told_from_the_note_or_set(starter):
    british, american = starter.normalise_texts(["Bloods NAD, nil else. Hb", "Labs ok, NAD. Hb"])
    assert british.text == "Bloods no abnormality detected, nil else. Haemoglobin"
    assert american.text == "Labs ok, no acute distress. Hemoglobin"
    try:
        assert starter.configure(usage="british").normalise("Low Hb").text == "Low haemoglobin"
        with pytest.raises(NormbenchError, match="Choose from: american, british"):
            starter.configure(usage="irish")
    finally:
        starter.configure(usage=None)


def test_a_sense_from_a_long_inventory_needs_support_from_the_context(train_small):
    long_list = {f"zz{number}x": "filler" for number in range(1600)} | {"gq": "gait training"}
    cleaner = train_small(abbreviations=long_list)
    assert cleaner.normalise("physical therapy for gq and exercises").text.count("gait") == 1
    (flag,) = cleaner.normalise("book with the gq").changes
    assert (flag.kind, flag.alternatives) == ("flag", ("gait training",))


@pytest.mark.parametrize(
    ("lang", "text", "right"),
    [
        (
            "sv",
            "Angina pectoris, otitis externa chronica, knästel. Ca 3 dagar. Zorblat 1x2",
            "Angina pectoris, otitis externa chronica, knästel. Cirka 3 dagar. Zorblat 1x2",
        ),
        (
            "sv",
            "Pulm ves andningsljud, enstaka VES. Börjar le. QRS 90 ms",
            "Lungor vesikulära andningsljud, enstaka ventrikulära extraslag. Börjar le. QRS 90 ms",
        ),
        ("sv", "Hör ves över ryggen", "Hör ves över ryggen"),
        (
            "hu",
            "Kp. fejlett, kp. fokú, st. p. appendectomiam. NYHA II-IV, ST eleváció",
            "Közepesen fejlett, közepes fokú, status post appendectomiam. NYHA II-IV, ST eleváció",
        ),
        (
            "hu",
            "CT-vel igazolt bélfal, cardiologiai lelet. Kalcyum 1x1. Ismert krón. vesebetegség",
            "CT-vel igazolt bélfal, cardiologiai lelet. Kalcyum 1x1. Ismert krónikus vesebetegség",
        ),
    ],
)
def test_swedish_and_hungarian(lang, text, right):
    assert normbench.train_clinical(lang).normalise(text).text == right


ROUTES = {"PO": "by mouth", "p.o.": "by mouth", "IV": "intravenous", "IM": "intramuscular"}
ROUTES |= {"SC": "subcutaneous", "SQ": "subcutaneous", "PR": "per rectum", "SL": "sublingual"}
FREQUENCIES = {"BD": "twice a day", "b.i.d.": "twice a day", "TDS": "three times a day"}
FREQUENCIES |= {"qid": "four times a day", "OD": "once daily", "q8h": "every 8 hours"}
FREQUENCIES |= {"qod": "every other day", "prn": "as needed", "weekly": "weekly"}


def invented_drug(chance, near):
    """Syllables, or a real drug or word with a letter changed, which invites a correction."""
    if chance.random() < 0.5:
        syllables = (chance.choice("bcdflmnprstvxz") + chance.choice("aeiou") for _ in range(3))
        return "".join(syllables) + chance.choice(["", "x", "mab", "pril", "n"])
    name = chance.choice(near)
    at = chance.randrange(1, len(name))
    return name[:at] + chance.choice("aeilnory") + name[at + 1 :]


def generated_order(chance, near):
    """Its parts, each with the ways that it may come out."""
    drug = chance.choice([str, str.title, str.upper])(invented_drug(chance, near))
    route, frequency = chance.choice(list(ROUTES)), chance.choice(list(FREQUENCIES))
    opening = chance.choice(["1.", "Start", "Do not give", "Continue", "No more", "Plan:"])
    dose = chance.choice(["0.5", "10", "1,000"]) + chance.choice([" mg", "mg", " mcg", " U", " mL"])
    ending = chance.choice(["for left knee", "not with food", "right arm, no driving"])
    return [
        *([part] for part in (opening, drug, dose)),
        [route, ROUTES[route], ROUTES[route] + "."],
        [frequency, FREQUENCIES[frequency], FREQUENCIES[frequency] + "."],
        [ending],
    ]


def test_no_part_of_an_order_changes_its_meaning(starter, cleaner):
    chance = random.Random(0)
    near = [name for name in starter.knowledge.drugs if len(name) > 5] + ["patient", "trilogy"] * 99
    orders = [generated_order(chance, near) for _ in range(300)]
    texts = [" ".join(ways[0] for ways in order) for order in orders]
    for model in (starter, cleaner):
        results = model.normalise_texts(texts)
        for order, result in zip(orders, results, strict=True):
            allowed = " ".join(f"(?:{'|'.join(map(re.escape, ways))})" for ways in order)
            assert re.fullmatch(allowed, result.text, re.IGNORECASE), result.original
        assert sum(result.text != result.original for result in results) > 280
