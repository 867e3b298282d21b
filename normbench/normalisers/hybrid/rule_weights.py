"""How much each sign counts for a form when there are no pairs.

They are the same for every language. `benchmarks/rule_weights.py` suggests them from dev data.
"""

OF_THE_WORD = {
    "rule distance": -6.23,
    "distance by letter": -11.38,
    "edit distance": 0.17,
    "unchanged": 0.97,
    "unchanged standard": -0.92,
    "unchanged frequency": 0.17,
    "standard": -2.57,
    "name": -3.45,
    "in word list": 0.0,
    "accepted": 1.02,
    "accepted compound": 1.53,
    "standard frequency": 0.89,
    "other frequency": 0.51,
    "family": 0.17,
    "letters cost": -0.14,
    "unknown letters cost": -0.26,
    "length": 0.33,
    "unknown length": -0.05,
    "unknown compound": 0.89,
    "compound": 0.1,
    "stem": 0.05,
    "ending": 0.45,
    "unlisted letters": -0.65,
    "spaces": -10.45,
    "hyphens": -4.84,
    "unruled edits": 0.87,
    "one letter changed": 0.2,
    "fixed form": 40.0,
    "from grammar": 4.0,
    "grammar cost": -1.0,
}

IN_THE_DOCUMENT = {
    "habit": 0.46,
    "used elsewhere": 0.33,
    "small name": 1.27,
    "small unknown": -0.62,
    "small other frequency": 0.06,
    "name as a name": 1.63,
    "unknown as a name": 2.06,
    "distance as a name": 0.63,
    "unruled edits as a name": 1.15,
    "frequency as a name": -0.14,
    "letter forms as a name": 2.06,
    "letter forms after a title": 5.0,
}
