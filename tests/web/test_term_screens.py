"""Term search and Annotate, in a browser."""

import zipfile

import pytest

import normbench
from tests.web.driving import choose_file, downloaded, go_to, is_in_sight, press
from tests.web.serving import Server

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def page(browser, server):
    """Every question is noted in `page.asked`, and answered with `page.agrees`."""
    context, faults = browser.new_context(), []
    page = context.new_page()
    page.asked, page.agrees = [], True

    def answer(dialog):
        page.asked.append(dialog.message or dialog.type)
        dialog.accept() if page.agrees else dialog.dismiss()

    page.on("dialog", answer)
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(f"{server.address}#annotate")
    expect(page.locator("#note-index")).to_have_value("index")
    yield page
    context.close()
    assert not faults


def find_terms(page, text):
    page.fill("#note", text)
    page.click("text=Find terms")
    expect(page.locator("#marked")).to_be_visible()


def add(page, words, kind):
    page.select_option("#add-type", kind)
    page.fill("#add-words", words)
    page.press("#add-words", "Enter")
    expect(page.locator(".term.selected")).to_have_text(words)


def exported(page):
    with zipfile.ZipFile(downloaded(page, "#export-brat")[1]) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def labels(page):
    return page.locator(".term").evaluate_all("terms => terms.map((term) => term.dataset.label)")


def test_searching_terms_and_saving_shortcuts(page):
    go_to(page, "Term search")
    expect(page.locator("#matches")).to_contain_text("Type above")
    page.fill("#phrase", "high blood pressure")
    name, first = page.locator("#concept h2"), page.locator("#matches li").first
    expect(name).to_have_text("Hypertension")
    expect(page.locator("#concept .synonyms")).to_have_text("high blood pressure")
    page.get_by_role("group", name="Broader").get_by_role("button").click()
    page.get_by_role("group", name="Narrower").get_by_text("Anemia").click()
    expect(name).to_have_text("Anemia")
    page.click("text=Save shortcut")
    expect(page.locator("#shortcuts")).to_contain_text("high blood pressure → Anemia")
    expect(first).to_contain_text("Anemiashortcut")

    page.click("#matches >> text=/^Hypertension$/")
    expect(name).to_have_text("Hypertension")
    page.agrees = False
    with page.expect_event("dialog"):
        page.click("text=Save shortcut")
    assert "already finds Anemia" in page.asked[0]
    expect(page.locator("#shortcuts")).to_contain_text("→ Anemia")
    page.get_by_label("Delete the shortcut").click()
    expect(first).to_contain_text("Hypertensionexact")


def test_annotating_a_note(page):
    expect(page.locator("#export-brat")).to_be_disabled()
    find_terms(page, "😀 Fever. Cough. Pneumonia. Takes zork and blip.")
    terms = page.locator(".term")
    expect(terms).to_have_text(["Fever", "Cough", "Pneumonia"])
    press(page, "ArrowRight")
    page.click("#verify")
    press(page, "Delete")
    page.select_option("#span-type", "Symptom")
    page.select_option("#span-assertion", "possible")
    page.fill("#recode", "common cold")
    page.click("#codes >> text=Common cold")
    add(page, "zork", "Medication")
    page.evaluate("""() => {
        const text = document.getElementById("marked-note").lastChild;
        getSelection().setBaseAndExtent(text, 4, text, 9);
    }""")
    expect(page.locator("#add-words")).to_have_value("blip")
    page.click("#add-span button")
    expect(terms).to_have_text(["Fever", "Pneumonia", "zork", "blip"])
    expect(page.locator(".term.verified")).to_have_text(["Fever", "Pneumonia"])
    press(page, "u")
    assert exported(page)["note.ann"].splitlines() == [
        "T1\tSymptom 2 7\tFever",
        "N1\tReference T1 Concept:S2\tFever",
        "A4\tVerified T1",
        "T2\tSymptom 16 25\tPneumonia",
        "N2\tReference T2 Concept:D11\tPneumonia",
        "A5\tAssertion T2 possible",
        "A6\tVerified T2",
        "T3\tMedication 33 37\tzork",
    ]


def test_an_added_span_gets_an_unverified_concept_of_its_own_type_and_its_assertion(page):
    find_terms(page, "No cold.")
    summary = page.locator("#span-summary")
    press(page, "ArrowRight", "Delete")
    add(page, "cold", "Medication")
    expect(summary).to_have_text("coldNo conceptnot verified")
    assert labels(page) == ["Medication, absent"]
    for kind, concept in [("Symptom", "Feeling coldS8"), ("Disease", "Common coldD11")]:
        page.select_option("#span-type", kind)
        expect(summary).to_have_text(f"cold{concept}not verified")


def test_nothing_is_dropped_without_a_question(page):
    page.agrees = False
    page.fill("#note", "Fever.")
    page.click("#note-example")
    choose_file(page, "#note-file", "other.txt", b"Cough.")
    page.evaluate("location.reload()")
    find_terms(page, "Fever. Cough.")
    page.click("#note-new")
    assert [question[:7] for question in page.asked] == ["Discard", "Discard", "beforeu", "Discard"]

    press(page, "ArrowRight", "v")
    exported(page)
    press(page, "u")
    page.click("#note-example")
    assert len(page.asked) == 5
    exported(page)
    page.click("#note-example")
    expect(page.locator("#note-name")).to_have_text("example")
    assert len(page.asked) == 5


def test_corrections_follow_an_edit_of_the_text(page):
    find_terms(page, "Fever. Cough. Anemia. Takes zork.")
    press(page, "ArrowRight", "v", "Delete", "v")
    add(page, "zork", "Medication")
    page.click("#note-edit")
    press(page, "Control+Home")
    page.keyboard.type("Pneumonia. No ")
    press(page, "Control+End")
    page.keyboard.type(" Aspirin.")
    page.click("text=Find terms")
    terms = page.locator(".term")
    expect(terms).to_have_text(["Pneumonia", "Fever", "Anemia", "zork", "Aspirin"])
    expect(page.locator(".term.verified")).to_have_text(["Anemia"])
    assert (labels(page)[1], page.asked) == ("Symptom, absent", [])

    page.click("#note-edit")
    find_terms(page, "Then: Pneumonia. No Fever. Cough. Anemia. Takes nothing.")
    expect(terms).to_have_text(["Pneumonia", "Fever", "Anemia"])
    expect(page.locator(".term.verified")).to_have_text(["Anemia"])
    assert "1 corrected term" in page.asked[0]
    press(page, "u")
    expect(terms).to_have_count(5)


def test_a_note_keeps_its_name_and_line_ends_and_its_export_opens_again(page):
    text = "Seen.\r\n\r\nMother had no anemia.\r\nCough.\r\n"
    choose_file(page, "#note-file", "ward 7.txt", text.encode())
    expect(page.locator(".term")).to_have_text(["anemia", "Cough"])
    choose_file(page, "#note-file", "long.txt", b"word " * 30_000)
    expect(page.locator("#problem")).to_contain_text("long.txt is over 100,000 characters")
    page.click(".term >> text=Cough")
    press(page, "v")
    before, files = labels(page), exported(page)
    assert files["ward_7.txt"] == text
    assert f"Symptom {text.index('Cough')} " in files["ward_7.ann"]

    packed = downloaded(page, "#export-brat")[1].read_bytes()
    page.click("#note-new")
    choose_file(page, "#note-file", "ward_7-brat (1).zip", packed)
    expect(page.locator(".term.verified")).to_have_text(["Cough"])
    assert (labels(page), exported(page)) == (before, files)

    page.click("#note-edit")
    find_terms(page, text.replace("Seen.", "Seen.\nWell."))
    assert exported(page)["ward_7-edited.txt"] == text.replace("Seen.", "Seen.\r\nWell.")
    page.click("#note-edit")
    find_terms(page, "Another patient has pneumonia")
    assert list(exported(page)) == ["note.txt", "note.ann"]


def test_the_chosen_index_outlasts_a_reload_and_a_cancelled_change(page, server, tmp_path):
    (tmp_path / "flat.tsv").write_text("id\tname\ttype\nF\tFever\tSymptom\nG\tGout\tDisease\n")
    normbench.build_index(tmp_path / "flat.tsv", tmp_path / "flat")
    with Server(tmp_path, server.home / "index", tmp_path / "flat") as two:
        page.goto(f"{two.address}#annotate")
        find_terms(page, "Fever. Gout.")
        press(page, "ArrowRight", "v")
        page.agrees = False
        page.select_option("#note-index", "flat")
        expect(page.locator("#note-index")).to_have_value("index")
        expect(page.locator(".term.verified")).to_have_count(1)
        page.agrees = True
        page.select_option("#note-index", "flat")
        expect(page.locator(".term")).to_have_text(["Fever", "Gout"])

        go_to(page, "Term search")
        page.select_option("#search-index", "flat")
        page.reload()
        expect(page.locator("#search-index")).to_have_value("flat")
        page.fill("#phrase", "gout")
        expect(page.locator("#concept")).to_contain_text("This vocabulary has no hierarchy")
        go_to(page, "Annotate")
        expect(page.locator("#note-index")).to_have_value("flat")


def test_a_ready_terminology_that_cannot_be_downloaded_says_why(page):
    button = page.get_by_role("button", name="Build the English terminology")
    button.click()
    expect(page.locator("#annotate .failure")).to_contain_text("NORMBENCH_OFFLINE")
    expect(button).to_be_enabled()


def test_on_a_phone_the_term_and_its_controls_stay_in_sight(page):
    page.set_viewport_size({"width": 400, "height": 640})
    find_terms(page, "Has fever.\n" * 20)
    for steps in (1, 19):
        press(page, *["ArrowRight"] * steps)
        for selector in (".term.selected", "#verify", "#span-assertion", "nav [aria-current]"):
            assert is_in_sight(page, selector), selector
