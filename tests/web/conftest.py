import os
import shutil
from pathlib import Path

import pytest

import normbench
from normbench.review.decisions import DecisionStore
from tests.web.serving import Server

VOCABULARY = Path(__file__).parents[1] / "terms" / "samples" / "vocabulary.tsv"
SCOPES = ("historical:und:model", "historical:en", "clinical:en")


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory, small_model):
    home = tmp_path_factory.mktemp("served")
    normbench.build_index(VOCABULARY, home / "index")
    with Server(home, small_model, home / "index") as server:
        yield server


@pytest.fixture
def server(shared_server):
    """Offers `small_model` by default, and a term index. It has no decisions or documents."""
    store = DecisionStore(shared_server.home / "decisions.sqlite")
    for scope in SCOPES:
        store.delete(scope, [decision.id for decision in store.all(scope)])
    for document in shared_server.get("documents").json["documents"]:
        shared_server.request("DELETE", f"/api/documents/{document['id']}")
    (shared_server.home / "shortcuts.tsv").unlink(missing_ok=True)
    return shared_server


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session, since Playwright keeps an event loop running in this thread."""
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        stop("needs Chromium or Chrome on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def page(browser, server):
    """The test fails if a script does, or if the page asks anything of another host.

    It notes the page's `questions`, and agrees to them while `says_yes`.
    """
    context, faults = browser.new_context(), []
    page = context.new_page()
    page.on("pageerror", faults.append)
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda asked: "//127.0.0.1:" in asked.url or faults.append(asked.url))
    page.questions, page.says_yes = [], True

    def answer(dialog):
        if dialog.type != "prompt":
            page.questions.append(dialog.message or dialog.type)
            (dialog.accept if page.says_yes else dialog.dismiss)()

    page.on("dialog", answer)
    page.goto(server.address)
    page.wait_for_selector("#result[aria-busy=false]")
    yield page
    context.close()
    assert not faults
