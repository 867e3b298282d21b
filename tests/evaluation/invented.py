"""An invented language whose old spelling has w for v and dh for d."""

import random

from normbench.formats.pair_files import write_pairs

_SYLLABLES = ["va", "de", "ko", "li", "vu", "da", "me", "so"]


def sentences(count, seed=0, length=8):
    draw = random.Random(seed)

    def pair():
        modern = "".join(draw.choices(_SYLLABLES, k=draw.choice([1, 1, 2, 3])))
        return modern.replace("v", "w").replace("d", "dh"), modern

    return [[pair() for _ in range(length)] for _ in range(count)]


def flat(text):
    return [pair for sentence in text for pair in sentence]


def save(text, path):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8") as stream:
        write_pairs(text, stream)
    return path


def save_splits(folder, seed=0):
    for number, (split, count) in enumerate([("train", 60), ("dev", 10), ("test", 30)]):
        save(sentences(count, 10 * seed + number), folder / f"{split}.tsv")
    return folder


def without_times(rows):
    varying = ("train_seconds", "normalise_seconds", "reused")
    return [{name: value for name, value in row.items() if name not in varying} for row in rows]
