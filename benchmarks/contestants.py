"""One tool doing one job in a process of its own, for speed.py to measure.

    python benchmarks/contestants.py TOOL train|decode FOLDER

It prints its CPU seconds, its peak memory and, when decoding, its result for each word.
"""

import json
import os
import re
import resource
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

Decoder = Callable[[list[str]], list[str]]

SPACE = "▁"
WARM_UP_WORDS = 20


def read(folder: Path, name: str) -> Any:
    return json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def megabytes(field: str) -> float:
    """From /proc, because the peak that getrusage gives includes that of the parent process."""
    found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(found[1]) / 1024 if found else 0.0


class Ours:
    def __init__(self, method: str, folder: Path) -> None:
        import normbench

        self.normbench, self.method, self.folder = normbench, method, folder
        # Loads the libraries and the compiled code, which is paid once, whatever the data.
        normbench.train([("vnto", "unto"), ("haue", "have")] * 9, method=method).normalise("vp")

    def train(self) -> None:
        job = read(self.folder, "job")
        model = self.normbench.train(read(self.folder, "train"), method=self.method, **job)
        model.save(self.folder / self.method)

    def open(self) -> Decoder:
        model = self.normbench.load(self.folder / self.method)
        return lambda words: [form for (form,) in model.normalise_tokens([[w] for w in words])]


class Phonetisaurus:
    def __init__(self, _: str, folder: Path) -> None:
        import phonetisaurus

        self.library, self.folder, self.model = phonetisaurus, folder, folder / "phonetisaurus.fst"

    def train(self) -> None:
        lexicon: dict[str, list[list[str]]] = {}
        pairs = (pair for sentence in read(self.folder, "train") for pair in sentence)
        for word, form in dict.fromkeys(map(tuple, pairs)):
            if word and "}" not in word + form:
                lexicon.setdefault(word.replace(" ", SPACE), []).append([*form.replace(" ", SPACE)])
        self.library.train(lexicon, self.model)

    def open(self) -> Decoder:
        # The package's own wrapper never waits for the decoder, whose time would go uncounted.
        def decode(words: list[str]) -> list[str]:
            listed = self.folder / "phonetisaurus-words.txt"
            listed.write_text("".join(f"{word}\n" for word in words), encoding="utf-8")
            command = ["phonetisaurus-g2pfst", f"--model={self.model}", f"--wordlist={listed}"]
            output = subprocess.check_output(command, env=self.library.guess_environment())
            rows = (line.split("\t") for line in output.decode().splitlines())
            forms = {word: form.replace(" ", "").replace(SPACE, " ") for word, _, form in rows}
            return [forms.get(word, word) for word in words]

        return decode


class SymSpell:
    def __init__(self, _: str, folder: Path) -> None:
        import symspellpy

        self.library, self.folder = symspellpy, folder

    def open(self) -> Decoder:
        index = self.library.SymSpell(max_dictionary_edit_distance=2)
        index.load_dictionary(self.folder / "lexicon.tsv", 0, 1, "\t", "utf-8")
        top = self.library.Verbosity.TOP
        return lambda words: [index.lookup(w, top, include_unknown=True)[0].term for w in words]


def measure(name: str, job: str, folder: Path) -> dict[str, Any]:
    tool: Any = {"phonetisaurus": Phonetisaurus, "symspellpy": SymSpell}.get(name, Ours)(
        name, folder
    )
    idle, forms = megabytes("VmRSS"), []
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    if job == "train":
        start = cpu_seconds()
        tool.train()
        seconds = cpu_seconds() - start
    else:
        words, decode = read(folder, "words"), tool.open()
        decode(words[:WARM_UP_WORDS])
        # Phonetisaurus loads its model on every call: a call with one word shows what that costs.
        start = cpu_seconds()
        decode(words[:1])
        loaded = cpu_seconds()
        forms = decode(words[WARM_UP_WORDS:])
        seconds = (cpu_seconds() - loaded) - (loaded - start)
    children = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    peak = children if name == "phonetisaurus" else megabytes("VmHWM")
    return {"seconds": seconds, "peak": peak, "idle": idle, "forms": forms}


if __name__ == "__main__":
    print("\n" + json.dumps(measure(sys.argv[1], sys.argv[2], Path(sys.argv[3]))))
