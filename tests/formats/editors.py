"""Editors whose changes the tests know beforehand, and a way to run a format with one."""

import random
import re
from pathlib import Path

from normbench.core.changes import Change, Normalised, kind_of_change
from normbench.core.spans import by_token
from normbench.formats import registry
from normbench.formats.base import Source

SAMPLES = Path(__file__).with_name("samples")
WORDS = {
    "loue": "love",
    "Loue": "Love",
    "haue": "have",
    "vnto": "unto",
    "blinde": "blind",
    "wch": "which",
    "my selfe": "myself",
    "shalbe": "shall be",
    "&": "and",
    "lo": "FRAGMENT",
    "ue": "FRAGMENT",
}


def change(found, replacement):
    kind = kind_of_change(found[0], replacement)
    return Change(*found.span(), found[0], replacement, kind, 0.9, ("other",))


class ListEditor:
    def __init__(self, words=WORDS):
        self.words = words
        self.pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, words))})(?!\w)")

    def texts(self, texts):
        return [Normalised(text, tuple(self.changes(text))) for text in texts]

    def changes(self, text):
        return (change(found, self.words[found[0]]) for found in self.pattern.finditer(text))

    def tokens(self, sentences):
        return by_token(sentences, self.texts([" ".join(sentence) for sentence in sentences]))


class WildEditor(ListEditor):
    """Changes, joins and splits at random, seeded by the whole text: all context matters."""

    def changes(self, text):
        chance = random.Random(text)
        for found in re.finditer(chance.choice([r"\w+", r"\w+(?: \w+)?"]), text):
            if chance.random() < 0.6:
                word = found[0].replace(" ", "")
                forms = [word + "e", "q" + word[1:], f"{word} q", f"<{word}&\"'>", "q"]
                if (form := chance.choice(forms)) != found[0]:
                    yield change(found, form)


def rewritten(path, content, editor=None, format=None, **options):
    """The parts of the result."""
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    editor = editor or ListEditor()
    return [part.rewrite(editor) for part in registry.parts(Source(path, **options), format)]


def rewrite(path, content, editor=None, format=None, **options):
    result = b"".join(part.content for part in rewritten(path, content, editor, format, **options))
    return result.decode() if isinstance(content, str) else result
