"""How fast `normbench serve` answers 8 clients, and how it copes with 50,000 words.

    python benchmarks/latency.py [--model MODEL] [--dataset NAME] [--seconds 10]

It starts a server of its own on loopback, with no decisions. Each client sends 200-word texts
from the dataset's training split, or from --text, to /api/normalise:

- typing: the text grows by a character a request, which is what the page sends;
- pasting: every text is new to the server.

A client either sends five requests a second, as a fast typist does, or the next as soon as it
has an answer. With Playwright and Chromium, the long document is timed in the page itself.
"""

import argparse
import http.client
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from importlib.util import find_spec
from itertools import count, product
from pathlib import Path
from urllib.parse import urlsplit

from normbench.api.models import built_in
from normbench.corpora.benchmarks import benchmark

CLIENTS, WORDS, LONG = 8, 200, 50_000
TARGET_MILLISECONDS = 50

# From an action to the frame after the result is complete.
TIMED = """async (action) => {
    const result = document.getElementById("result"), started = performance.now();
    const watch = (done) => new MutationObserver(() => result.ariaBusy === "false" && done())
        .observe(result, {attributeFilter: ["aria-busy"]});
    const redrawn = new Promise(watch);
    if (action === "key") document.execCommand("insertText", false, "e");
    else document.getElementById(action).click();
    await redrawn;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - started;
}"""


@contextmanager
def serving(model: Path) -> Iterator[str]:
    command = [sys.executable, "-m", "normbench", "serve", "--port", "0", "--model", model]
    with tempfile.TemporaryDirectory() as home:
        variables = os.environ | {"NORMBENCH_HOME": home}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=variables, text=True, **pipes) as server:
            try:
                yield server.stdout.readline().strip()
            finally:
                server.terminate()


def timed(connection: http.client.HTTPConnection, path: str, body: dict) -> tuple[float, bool]:
    started = time.perf_counter()
    connection.request("POST", path, json.dumps(body).encode())
    response = connection.getresponse()
    response.read()
    return 1000 * (time.perf_counter() - started), response.status == 200


def load_test(address: str, words: list[str], typing: bool, pause: float, seconds: float) -> None:
    numbers = count()

    def client(number: int) -> list[tuple[float, bool]]:
        chance, results = random.Random(number), []
        start = number * len(words) // CLIENTS
        ahead = " ".join(words[start + WORDS : start + 3 * WORDS])
        with closing(http.client.HTTPConnection(urlsplit(address).netloc)) as connection:
            if typing:
                timed(connection, "/api/normalise", {"text": " ".join(words[start:][:WORDS])})
            end = time.perf_counter() + seconds
            while time.perf_counter() < end:
                time.sleep(chance.uniform(0.5, 1.5) * pause)
                if typing:
                    text = f"{' '.join(words[start : start + WORDS])} {ahead[: len(results) + 1]}"
                    text = " ".join(text.split(" ")[-WORDS:]) + "." * text.endswith(" ")
                else:
                    laps, first = divmod(next(numbers) * WORDS, len(words) - 2 * WORDS)
                    text = " ".join(words[first + laps : first + laps + WORDS])
                results.append(timed(connection, "/api/normalise", {"text": text}))
        return results

    with ThreadPoolExecutor(CLIENTS) as pool:
        results = [result for own in pool.map(client, range(CLIENTS)) for result in own]
    cuts = statistics.quantiles((milliseconds for milliseconds, _ in results), n=20)
    label = f"{'typing' if typing else 'pasting'}, {'5 a second each' if pause else 'no pause'}"
    print(
        f"{label:26} median {cuts[9]:4.0f} ms, 95th percentile {cuts[18]:4.0f} ms "
        f"(target {TARGET_MILLISECONDS}), {len(results) / seconds:4.0f} a second, "
        f"{sum(not is_fine for _, is_fine in results)} errors"
    )


def long_document(address: str, words: list[str], chromium: str) -> None:
    from playwright.sync_api import sync_playwright

    words = (words * (LONG // len(words) + 1))[:LONG]
    text = "\n".join(" ".join(words[at : at + 97]) for at in range(0, LONG, 97))
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=chromium, args=flags).new_page()
        page.goto(address)
        page.wait_for_selector("#result[aria-busy=false]")
        started = time.perf_counter()
        file = {"name": "long.txt", "mimeType": "text/plain", "buffer": text.encode()}
        page.set_input_files("#file", file)
        for label, selector in (("first page", "#result .mark"), ("all read", "#doubts li")):
            page.wait_for_selector(selector, timeout=120_000)
            print(f"{LONG:,} words, {label}: {time.perf_counter() - started:.1f} s")
        for label, action in (("keystroke", "key"), ("decision", "accept"), ("page", "next-page")):
            times = []
            for number in range(10):
                page.focus("#original")
                if action == "accept":
                    page.locator("#result span").nth(number).click()
                times.append(page.evaluate(TIMED, action))
                page.wait_for_timeout(200)
            print(f"  a {label}: median {statistics.median(times):.0f} ms, worst {max(times):.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--dataset", default="swedish-gaw")
    parser.add_argument("--text", type=Path, help="running text to send, in place of the dataset")
    parser.add_argument("--model", type=Path, help="default: the dataset's built-in normaliser")
    parser.add_argument("--seconds", type=float, default=10, help="0 times only the long document")
    options = parser.parse_args()
    corpus = benchmark(options.dataset).load()
    words = [old for sentence in corpus.train for old, _ in sentence]
    words = options.text.read_text(encoding="utf-8").split() if options.text else words
    with tempfile.TemporaryDirectory() as scratch:
        if not (model := options.model):
            built_in(corpus.language).save(model := Path(scratch, "model"))
        for typing, pause in product((True, False), (0.2, 0)) if options.seconds else ():
            # A new server each time, which has met none of the words.
            with serving(model) as address:
                timed(http.client.HTTPConnection(urlsplit(address).netloc), "/api/models/load", {})
                load_test(address, words, typing, pause, options.seconds)
        if find_spec("playwright") and (chromium := shutil.which("chromium")):
            with serving(model) as address:
                long_document(address, words, chromium)


if __name__ == "__main__":
    main()
