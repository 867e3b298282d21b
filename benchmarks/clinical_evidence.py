"""Fit the weights in clinical/spelling/evidence.py, which tell a slip from an unlisted word.

The slips are TOEFL-Spell's training part and scripted ones in the words of MTSamples. The right
words are the medical words and drug names of `--public`, which the starter does not hold.
"""

import random
import re

import clinical_data as data
import numpy as np

import normbench
from normbench.clinical.cleaner import Cleaner
from normbench.clinical.spelling.evidence import Signs
from normbench.corpora.benchmarks import benchmark

EACH_KIND = 1500
NEWTON_STEPS = 30


def slip_in(word: str, chance: random.Random) -> str:
    """Typists drop and swap letters far oftener than they hit one at random."""
    at = chance.randrange(1, len(word) - 1)
    dropped, swapped = (
        word[:at] + word[at + 1 :],
        word[:at] + word[at + 1] + word[at] + word[at + 2 :],
    )
    vowel_changed = word[:at] + re.sub("[aeiou]", chance.choice("aeiou"), word[at:], count=1)
    any_slip = data.mistyped(word, "aceilnorstu", chance)
    return chance.choice([dropped, dropped, swapped, vowel_changed, any_slip])


def examples() -> dict[str, bool]:
    """Words, each with whether it is misspelt."""
    chance, listed = random.Random(0), data.medical_words()
    notes = " ".join(data.notes("mtsamples", "train"))
    used = sorted(listed.intersection(re.findall(r"\b[a-z]{4,}\b", notes)))
    slips = [slip_in(word, chance) for word in chance.sample(used, EACH_KIND)]
    learners = [sentence[0][0] for sentence in benchmark("toefl-spell").load().train]
    wrong = [*slips, *chance.sample(learners, EACH_KIND)]
    right = [*used, *data.drug_names("train")]
    return {word.lower(): word not in listed for word in wrong} | dict.fromkeys(right, False)


def main() -> None:
    cleaner = normbench.train_clinical("en")
    assert isinstance(cleaner, Cleaner)
    is_wrong = {word: verdict for word, verdict in examples().items() if word.isalpha()}
    lines = list(cleaner.knowledge.reader.lines("\n".join(is_wrong)))
    rows, verdicts = [], []
    for word, proposals in zip(is_wrong, cleaner.corrector.propose(lines), strict=True):
        if 0 in proposals:
            rows.append(cleaner.evidence_of_slips.signs(word, proposals[0]))
            verdicts.append(is_wrong[word])
    signs, weights = np.array(rows, float), np.zeros(len(Signs._fields))
    for _ in range(NEWTON_STEPS):
        chances = 1 / (1 + np.exp(-signs @ weights))
        curvature = (signs.T * chances * (1 - chances)) @ signs + np.eye(len(weights))
        weights -= np.linalg.solve(curvature, signs.T @ (chances - np.array(verdicts)) + weights)
    print(Signs(*weights.round(2).tolist()))


if __name__ == "__main__":
    main()
