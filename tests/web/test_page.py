"""The main paths, in a browser."""

import json
import re

import pytest

from tests.web.driving import choose_file, downloaded, go_to, press
from tests.web.serving import Server

expect = pytest.importorskip("playwright.sync_api").expect


def test_reviewing_by_keyboard_alone(page):
    result = page.locator("#result")
    page.keyboard.type("😀 Loue shalbe my hart, thy hart")
    expect(result).to_have_text("😀 Love shall be my hart, thy hart")
    expect(result.locator(".split")).to_have_text("shall be")
    press(page, "Tab", "ArrowRight", "r", "ArrowRight", "a")
    expect(result.locator(".decided")).to_have_text(["Loue", "shall be"])
    expect(page.locator("#mirror .selected")).to_have_text("shalbe")
    press(page, "Shift+ArrowRight", "Shift+ArrowRight", "s", "e")
    expect(page.locator("#other-form")).to_be_focused()
    page.keyboard.type("heart\n")
    expect(result).to_have_text("😀 Loue shall be my heart, thy heart")
    press(page, "u", "u", "u")
    expect(result).to_have_text("😀 Love shall be my hart, thy hart")
    expect(page.locator("#undo")).to_be_disabled()


def test_reviewing_with_the_built_in_normaliser(page):
    page.select_option("#model", "en")
    page.click("#example")
    first = page.locator("#doubts li bdi").first.text_content()
    page.click("#next-doubt")
    expect(page.locator("#verdict bdi").first).to_have_text(first)
    page.locator("#result span", has_text="have").first.click()
    alternative = page.locator("#alternatives bdi").first
    form = alternative.text_content()
    alternative.click()
    expect(page.locator("#result .decided")).to_have_text(form)


def test_lines_follow_insertions_and_deletions(page):
    for text in (
        "loue\nhaue\nvnto",
        "loue\nwch\n\nhaue\nvnto",
        "wch\nloue\nloue",
        "loue",
        "haue\nloue",
    ):
        page.fill("#original", text)
        page.wait_for_selector("#result[aria-busy=false]")
        assert page.text_content("#mirror") == f"{text}\u200b"
        modern = text.replace("oue", "ove").replace("aue", "ave").replace("vnto", "unto")
        assert page.text_content("#result") == modern.replace("wch", "which")
    page.click("#result >> text=love")
    expect(page.locator("#mirror .selected")).to_have_text("loue")


def test_two_words_can_be_joined(page):
    page.fill("#original", "to day I haue")
    page.locator("#result span").get_by_text("to", exact=True).click()
    page.click("#join")
    page.press("#other-form", "Enter")
    expect(page.locator("#result .join.decided")).to_have_text("today")


def test_a_late_answer_never_overwrites_newer_typing(page):
    # The first answer is held back, and cannot be cancelled.
    page.evaluate("""() => {
        const fetch = window.fetch, gate = new Promise((open) => (window.release = open));
        window.fetch = async (path, options) => {
            const response = await fetch(path, {...options, signal: null});
            if (!options.body?.includes("blinde")) return response;
            const content = await response.json();
            window.isHeld = true;
            return {ok: true, json: () => gate.then(() => content)};
        };
    }""")
    page.fill("#original", "blinde")
    page.wait_for_function("() => window.isHeld")
    page.fill("#original", "loue")
    expect(page.locator("#result")).to_have_text("love")
    page.evaluate("() => (release(), new Promise((done) => setTimeout(done, 50)))")
    assert page.text_content("#result") == "love"


def test_text_is_never_markup(page):
    markup = "<img src=x><b>bold</b>"
    page.fill("#original", f"{markup} loue")
    page.click("#result .spelling")
    page.fill("#other-form", markup)
    page.press("#other-form", "Enter")
    expect(page.locator("#result")).to_have_text(f"{markup} {markup}")
    go_to(page, "Decisions")
    expect(page.locator("#decision-list")).to_contain_text(markup)
    assert page.locator("main img, main b").count() == 0


def test_a_lost_server_is_told_and_the_text_stays(page):
    page.route("**/review/words", lambda route: route.abort(), times=1)
    page.fill("#original", "loue")
    expect(page.locator("#result")).to_contain_text("does not answer")
    page.locator("#result").get_by_text("Try again").click()
    expect(page.locator("#result")).to_have_text("love")


def test_a_table_asks_for_its_column_and_downloads_as_a_table(page):
    choose_file(page, "#file", "letters.csv", b"id;line\n1;Loue is blinde\n")
    page.fill("dialog [name=column]", "line")
    page.press("dialog [name=column]", "Enter")
    page.click("#result >> text=blind")
    page.click("#reject")
    name, path = downloaded(page, "#download")
    assert name == "letters-normalised.csv"
    assert path.read_bytes() == b"id;line;line_normalised\n1;Loue is blinde;Love is blinde\n"


def test_a_long_text_is_paged_and_downloads_whole(page):
    lines = [f"😀 {number} I haue said it and so it shalbe done" for number in range(5000)]
    choose_file(page, "#file", "long.txt", "\r\n".join([*lines, "my hart"]).encode("utf-16"))
    expect(page.locator("#counts")).to_contain_text("10,000 changed")
    assert page.locator("#result span").count() < 2000
    page.fill("#page", "999")
    page.press("#page", "Enter")
    page.click("#result >> text=hart")
    page.fill("#other-form", "heart")
    page.press("#other-form", "Enter")
    modern = [line.replace("haue", "have").replace("shalbe", "shall be") for line in lines]
    assert (
        downloaded(page, "#download")[1].read_bytes() == "\r\n".join([*modern, "my heart"]).encode()
    )


def test_approved_changes_are_listed_exported_retrained_on_and_deleted(page):
    page.fill("#original", "I haue loue")
    assert downloaded(page, "#approve")[1].read_text() == "I have love"
    expect(page.locator("#result .decided")).to_have_count(2)
    go_to(page, "Decisions")
    page.get_by_label("Delete the decision on haue").click()
    expect(page.locator("#decision-list tbody tr")).to_have_count(1)
    assert downloaded(page, "#export-pairs")[1].read_text() == "loue\tlove\n\n"
    page.click("#retrain-start")
    page.wait_for_selector("#retrain-job progress")
    page.reload()
    expect(page.locator("#retrain-report")).to_contain_text("reproduces 1 of 1", timeout=200_000)
    page.select_option("#decisions-model", "model-retrained")
    page.click("#delete-listed")
    expect(page.locator("#decision-list")).to_contain_text("Nothing has been decided")
    go_to(page, "Review")
    page.fill("#original", "Loue")
    expect(page.locator("#result")).to_have_text("Love")


def test_comparing_on_uploaded_pairs(page, english_sample):
    go_to(page, "Compare")
    page.wait_for_selector("#methods input")
    for box in page.locator("#methods input").all():
        box.set_checked(box.input_value() in ("identity", "filter"))
    page.click("#compare-start")
    expect(page.locator("#problem")).to_contain_text("Tick a dataset")
    choose_file(page, "#pairs-file", "mine.tsv", english_sample.read_bytes())
    expect(page.locator("#datasets :checked")).to_have_count(1)
    page.route("**/api/jobs/*", lambda route: route.abort(), times=1)
    page.dblclick("#compare-start")
    expect(page.locator("#compare-job")).to_contain_text("Trying again")
    expect(page.locator("#compare-job").get_by_text("Stop")).to_be_visible()
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    for tab in (page, other_tab):
        expect(tab.frame_locator("#report-frame").locator("body")).to_contain_text("mine.tsv")
    assert "filter" in downloaded(page, "#report-csv")[1].read_text()
    page.fill("#sentence", "I haue")
    page.click("#sentence-start")
    expect(page.locator("#sentence-results td")).to_have_text(["I haue", "I haue", "I have"])


def test_a_token_is_asked_for_and_a_missing_index_explained(page, tmp_path, small_model):
    token = "a-token-of-some-length"
    page.on("dialog", lambda dialog: dialog.accept(token))
    with Server(tmp_path, small_model, token=token) as guarded:
        page.goto(f"{guarded.address}#search")
        expect(page.locator("#search")).to_contain_text("No terminology is loaded")


def test_the_theme_follows_the_system_until_one_is_chosen(page):
    def background():
        return page.evaluate("() => getComputedStyle(document.body).backgroundColor")

    light = background()
    page.emulate_media(color_scheme="dark")
    assert background() != light
    page.click("text=Light theme")
    page.reload()
    assert background() == light


def test_every_prefilled_example_of_the_api_page_works(page, server):
    page.goto(f"{server.address}docs")
    page.wait_for_selector("details.operation")
    answers = {}
    for operation in page.locator("details.operation:has(textarea)").all():
        route = operation.locator("code").text_content().removeprefix("POST /api/")
        body = operation.locator("textarea").input_value()
        answer = server.request("POST", f"/api/{route}", body)
        answers[route] = answer.status
        for job in server.get("jobs").json["jobs"]:
            server.request("DELETE", f"/api/jobs/{job['id']}")
    assert {route: status for route, status in answers.items() if status >= 300} == {}
    operation = page.locator("details", has_text="POST /api/normalise")
    operation.locator("summary").click()
    operation.get_by_role("button", name="Send").click()
    expect(operation.get_by_role("status")).to_contain_text("I have giuen unto thee")


def test_the_prefilled_examples_of_the_api_work_and_store_nothing_false(page, server):
    page.goto(f"{server.address}docs")
    page.wait_for_selector(".operation")
    starts_a_job = re.compile("/compare|/retrain")
    answers = {}
    for operation in page.locator(".operation:has(textarea)").all():
        if not starts_a_job.search(route := operation.locator("summary code").text_content()):
            operation.locator("summary").click()
            operation.get_by_role("button", name="Send").click()
            answers[route] = operation.locator("[role=status] pre").text_content()
    assert not {route: text for route, text in answers.items() if re.match(r"[45]\d\d ", text)}
    ((phrase, (concept,)),) = json.loads(answers["POST /api/terms/shortcuts"])["shortcuts"].items()
    assert phrase.lower() == concept["name"].lower()
    assert server.get("terms/shortcuts").json["shortcuts"] == {}
