"""In a browser: the editor's work is kept, and what the page shows is what the file gets."""

import re

import pytest

from tests.web.driving import (
    choose_file,
    correct,
    downloaded,
    go_to,
    hold_answers,
    is_in_sight,
    press,
)

expect = pytest.importorskip("playwright.sync_api").expect

LONG = "".join(f"line {number} of the old text, which I haue\n" for number in range(400))
EDITION = b"""<TEI><text><l>I haue <choice><orig>loue</orig><reg>luv</reg></choice>
for <persName>Browne</persName> in browne, <foreign>vnto</foreign> my hart</l></text></TEI>"""


def save(page, name):
    page.click("#save")
    page.fill("#save-name", name)
    page.press("#save-name", "Enter")
    expect(page.locator("#file-name")).to_have_text(re.compile(f"^saved · .*{name}"))


def stored_decisions(server):
    return [
        (made["original"], made["replacement"])
        for made in server.get("decisions").json["decisions"]
    ]


def test_a_document_is_saved_edited_reloaded_reopened_and_deleted(page, server):
    result = page.locator("#result")
    page.fill("#original", "so the blinde man went on\nblinde")
    page.click("#result >> text=blind")
    page.click("#reject")
    expect(result.locator(".decided")).to_have_text("blinde")
    save(page, "A letter")
    page.fill("#original", "so one blinde boy went on\nblinde")
    expect(page.locator("#file-name")).to_contain_text("not saved")
    page.keyboard.press("Control+s")
    expect(page.locator("#file-name")).to_have_text("saved · A letter")
    page.reload()
    expect(result).to_contain_text("so one blinde boy")
    expect(result.locator(".decided")).to_have_text("blinde")
    page.click("#clear")
    go_to(page, "Documents")
    page.get_by_label("Open A letter").click()
    expect(result.locator(".decided")).to_have_text("blinde")
    assert page.questions == []
    go_to(page, "Documents")
    page.get_by_label("Delete A letter").click()
    expect(page.locator("#document-list")).to_contain_text("Nothing is saved")


def test_nothing_unsaved_goes_without_a_question(page, server):
    page.says_yes = False
    page.fill("#original", "my loue")
    downloaded(page, "#download")
    page.click("#clear")
    choose_file(page, "#file", "other.txt", b"other")
    assert (len(page.questions), page.input_value("#original")) == (2, "my loue")
    assert server.get("documents").json["documents"] == []


def test_a_second_window_cannot_overwrite_a_save(page, server):
    page.fill("#original", "my loue")
    save(page, "Mine")
    (saved,) = server.get("documents").json["documents"]
    assert server.post(
        "documents", document=saved["id"], name="Mine", text="newer", revision=1
    ).json
    page.keyboard.press("Control+s")
    expect(page.locator("#save-warning")).to_contain_text("saved from another window")
    page.press("#save-name", "Enter")
    expect(page.locator("#file-name")).to_have_text("saved · Mine (copy)")
    assert server.get(f"documents/{saved['id']}").json["text"] == "newer"


def test_an_approved_note_is_stored_only_on_request(page, server):
    page.select_option("#model", "clinical-en")
    page.fill("#original", "Mrs Quillfeather was seen at home a week ago, and denies fevr")
    assert downloaded(page, "#approve")[1].read_text().endswith("denies fever")
    expect(page.locator("#result .decided")).to_have_text("fever")
    assert b"uillfeather" not in (server.home / "decisions.sqlite").read_bytes()
    page.click("#save")
    expect(page.locator("#save-warning")).to_contain_text("stores the whole note")


def test_what_an_edition_has_settled_is_locked_also_after_reopening(page):
    choose_file(page, "#file", "poem.xml", EDITION)
    correct(page, "hart", "heart")
    save(page, "A poem")
    page.reload()
    expect(page.locator("#result")).to_have_text("I have luv for Browne in brown, vnto my heart")
    expect(page.locator("#result .locked")).to_have_text(["luv", "vnto"])
    page.click("#result >> text=luv")
    expect(page.locator("#accept")).to_be_hidden()
    page.click("#result >> text=Browne")
    page.fill("#other-form", "Brown")
    page.press("#other-form", "Enter")
    expect(page.locator("#problem")).to_contain_text("'Browne' as a name")
    edition = downloaded(page, "#download")[1].read_text()
    assert [part.partition("<")[0] for part in edition.split("<reg>")[1:]] == [
        *("have", "luv", "brown", "heart")
    ]


def test_pasting_over_all_of_a_paged_text_replaces_all_of_it(page):
    choose_file(page, "#file", "long.txt", LONG.encode())
    page.click("#next-page")
    page.press("#original", "Control+a")
    page.keyboard.insert_text("new loue")
    expect(page.locator("#pager")).to_be_hidden()
    assert downloaded(page, "#download")[1].read_text() == "new love"


def test_letters_typed_after_e_are_letters_however_slow_the_answer(page, server):
    page.fill("#original", "loue my hart")
    page.click("#result >> text=love")
    release = hold_answers(page, "**/api/decisions")
    press(page, "a", "Shift+ArrowRight", "Shift+ArrowRight", "e")
    page.keyboard.type("hears")
    press(page, "Backspace", "t", "Enter", "Shift+ArrowLeft", "e", "a", "r")
    release()
    expect(page.locator("#other-form")).to_have_value("ar")
    assert stored_decisions(server) == [("hart", "heart"), ("loue", "love")]


def test_a_double_click_decides_once_and_undo_tells_the_truth(page, server):
    page.fill("#original", "loue haue")
    page.click("#result >> text=love")
    page.dblclick("#accept")
    expect(page.locator("#result .decided")).to_have_count(1)
    assert stored_decisions(server) == [("loue", "love")]
    server.post("decisions/delete", ids=[server.get("decisions").json["decisions"][0]["id"]])
    page.click("#undo")
    expect(page.locator("#notice")).to_contain_text("Nothing was undone")
    correct(page, "have", "halve")
    page.click("#clear")
    expect(page.locator("#undo")).to_be_disabled()


def test_a_spelling_is_decided_once_with_its_concordance_in_view(page):
    page.fill("#original", "my hart doth loue\nHart and hart, I loue\nno hart")
    go_to(page, "Spellings")
    expect(page.locator("#spelling-list li").first).to_have_text("hart4× · 0%")
    expect(page.locator("#concordance li").first).to_have_text("my hart doth loue")
    page.keyboard.type("eheart\n")
    expect(page.locator("#spelling-counts")).to_contain_text("1 decided")
    press(page, "ArrowUp")
    expect(page.locator("#concordance button")).to_have_text(["heart", "Heart", "heart", "heart"])
    page.locator("#concordance button").last.click()
    expect(page.locator("#result .selected")).to_have_text("heart")
    press(page, "r")
    expect(page.locator("#result")).to_contain_text("Heart and heart, I love\nno hart")


def test_on_a_narrow_screen_the_word_its_controls_and_the_tab_stay_in_sight(page):
    page.set_viewport_size({"width": 400, "height": 640})
    page.fill("#original", "I haue\n" * 30)
    page.click("#result >> text=have")
    press(page, *["ArrowRight"] * 29, "a")
    expect(page.locator("#result .decided.selected")).to_be_visible()
    for selector in ("#result .selected", ".switch", "#accept", "nav [aria-current]"):
        assert is_in_sight(page, selector), selector


def test_an_upload_is_previewed_replaced_and_removed(page):
    go_to(page, "Compare")
    page.wait_for_selector("#methods input")
    choose_file(page, "#pairs-file", "first.tsv", b"loue\tlove\n")
    with page.expect_file_chooser() as chooser:
        page.get_by_label("Replace first.tsv").click()
    chooser.value.set_files({"name": "next.tsv", "mimeType": "text/plain", "buffer": b"vp\tup\n"})
    page.get_by_label("Preview next.tsv").click()
    expect(page.locator("#preview td")).to_have_text(["vp", "up"])
    press(page, "Escape")
    page.get_by_label("Remove next.tsv").click()
    expect(page.locator("#datasets")).not_to_contain_text("next.tsv")
    expect(page.locator("#datasets")).not_to_contain_text("first.tsv")
