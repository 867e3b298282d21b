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
    """Offers `small_model` by default, and a term index. It has no decisions yet."""
    store = DecisionStore(shared_server.home / "decisions.sqlite")
    for scope in SCOPES:
        store.delete(scope, [decision.id for decision in store.all(scope)])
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
    """The test fails if a script does, or if the page asks anything of another host."""
    context, faults = browser.new_context(), []
    page = context.new_page()
    page.on("pageerror", faults.append)
    page.on("console", lambda it: "Content Security Policy" in it.text and faults.append(it.text))
    page.on("request", lambda it: "//127.0.0.1:" in it.url or faults.append(it.url))
    page.on("dialog", lambda it: it.type == "prompt" or it.accept())
    page.goto(server.address)
    page.wait_for_selector("#result[aria-busy=false]")
    yield page
    context.close()
    assert not faults
