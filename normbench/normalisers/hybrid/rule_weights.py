"""How much each sign counts for a form when there are no pairs.

They are the same for every language, and were chosen on dev data of all nine, counting a spoilt
word as worse than a missed one. Stored models depend on them.
"""

OF_THE_WORD = {
    "rule distance": -5.95,
    "distance by letter": -12.84,
    "edit distance": 0.16,
    "unchanged": 0.97,
    "unchanged standard": -0.91,
    "unchanged frequency": 0.16,
    "standard": -2.32,
    "name": -3.08,
    "in word list": 0.0,
    "accepted": 1.04,
    "accepted compound": 1.51,
    "standard frequency": 0.87,
    "other frequency": 0.55,
    "family": 0.17,
    "letters cost": -0.17,
    "unknown letters cost": -0.24,
    "length": 0.34,
    "unknown length": -0.04,
    "unknown compound": 0.91,
    "compound": 0.1,
    "stem": 0.06,
    "ending": 0.47,
    "unlisted letters": -0.61,
    "spaces": -7.0,
    "hyphens": -2.5,
    "unruled edits": 0.97,
    "one letter changed": 0.29,
    "fixed form": 40.0,
    "from grammar": 4.0,
    "grammar cost": -1.0,
}

IN_THE_DOCUMENT = {
    "habit": 0.45,
    "used elsewhere": 0.36,
    "far from a right word": -5.0,
    "small name": 1.2,
    "small accepted name": -1.8,
    "small unknown": -0.64,
    "small other frequency": 0.01,
    "name as a name": 1.21,
    "unknown as a name": 0.97,
    "distance as a name": -0.5,
    "unruled edits as a name": -0.5,
    "frequency as a name": -0.2,
    "letter forms as a name": 1.27,
    "letter forms after a title": 7.0,
}
