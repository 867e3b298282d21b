from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from normbench.tagging.crf import Crf

ONE = [([["a"], ["b", "x"], ["b"]], "ABC"), ([["b"], ["a", "x"]], "BA")]
OTHER = [([["a"], ["c"], ["x"]], "CDA"), ([["x"], ["b"]], "DC")]


def score(crf, rows, tags):
    own = [crf.tags.index(tag) if tag in crf.tags else None for tag in tags]
    states = sum(
        crf.weights[entry]
        for row, tag in zip(rows, own, strict=True)
        for feature in (crf.features.index(name) for name in row if name in crf.features)
        for entry in range(crf.starts[feature], crf.starts[feature + 1])
        if crf.targets[entry] == tag
    )
    return states + sum(crf.transitions[pair] for pair in pairwise(own) if None not in pair)


def test_a_blend_finds_the_best_path_under_the_weighted_sum_of_scores():
    parts = [(0.7, Crf.train(ONE, "")), (0.4, Crf.train(OTHER, ""))]
    sentences = [[[name] for name in names] for names in product("abcx?", repeat=3)][::4]
    for rows, found in zip(sentences, Crf.blend(parts).tag(sentences), strict=True):
        totals = {
            tags: sum(share * score(crf, rows, tags) for share, crf in parts)
            for tags in product("ABCD", repeat=3)
        }
        assert totals[tuple(found)] == pytest.approx(max(totals.values()), abs=1e-5)


def test_one_domain_keeps_its_own_and_the_shared_weights():
    crf = Crf.train([([["w", "S w"]], "A"), ([["w", "T w"]], "B"), ([["v", "S v"]], "A")], "")
    adapted = crf.for_domain("T ", "S ")
    assert adapted.tag([[["w"]], [["v"]]]) == [["B"], ["A"]]
    assert score(adapted, [["w"]], "B") == pytest.approx(score(crf, [["w", "T w"]], "B"))


def test_training_does_not_depend_on_earlier_training():
    first, second = (Crf.train((ONE + OTHER) * 3, "") for _ in range(2))
    assert np.array_equal(first.weights, second.weights)


def test_a_single_tag_and_empty_sentences():
    assert Crf.train([([["a"]], "A")], "").tag([[], [["b"]], []]) == [[], ["A"], []]


def test_arrays_that_point_outside_themselves_are_refused(tmp_path):
    crf = Crf.train(ONE, "")
    replace(crf, targets=crf.targets + 3).write(tmp_path / "crf")
    with pytest.raises(ValueError, match="do not fit"):
        Crf.read(tmp_path / "crf")


def test_a_strong_l1_penalty_leaves_fewer_weights():
    weak, strong = (Crf.train(ONE * 3, "", (l1, 0.01), epochs=30) for l1 in (0.001, 1.5))
    assert weak.tag([ONE[0][0]]) == [list("ABC")]
    assert len(strong.weights) < len(weak.weights)
