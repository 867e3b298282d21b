"""Applying spelling rules under a character model, to reach forms that no lexicon lists."""

from collections.abc import Sequence

import numpy as np

from normbench.core.arrays import Ints, Packed, Records, as_index, lower_bound
from normbench.core.kernels import kernel, python_when_small
from normbench.fst.edit_table import UNIT, EditArrays, EditTable
from normbench.fst.hypotheses import HYPOTHESIS, admit, hash_after
from normbench.lm.characters import CharacterModel
from normbench.lm.ngram import END, RESERVED, ROOT, START, UNKNOWN, advance

_WIDTH = 10
_COPY, _PASS = -1, -2


def rewrite(
    words: Sequence[str], edits: EditTable, model: CharacterModel, edit_weight: float, limit: int
) -> list[list[str]]:
    """For each word, the forms of least `edit_weight` × edit cost + the model's cost."""
    packed = Packed.of(words)
    # Two beams for each position, before and after an insertion, and one for the finished forms.
    beams = np.zeros((2 * packed.lengths.max(initial=0) + 3, _WIDTH), HYPOTHESIS)
    longest = int(edits.arrays.news.lengths.max(initial=1))
    codes = np.empty((2 * len(packed.codes) + len(words)) * limit * max(longest, 1), np.int32)
    offsets = _rewrite_all(
        edits.arrays, edits.groups_at(words), packed, model, edit_weight / UNIT, limit, beams, codes
    )
    forms = Packed(codes[: offsets[-1]], offsets).strings()
    return [[*filter(None, forms[start : start + limit])] for start in range(0, len(forms), limit)]


@python_when_small("words", seconds_each=1.5e-3)
@kernel
def _rewrite_all(
    edits: EditArrays,
    groups_at: Packed,
    words: Packed,
    model: CharacterModel,
    edit_weight: float,
    limit: int,
    beams: Records,
    codes: Ints,
) -> Ints:
    offsets = np.zeros((len(words.offsets) - 1) * limit + 1, np.int64)
    for number in range(len(words.offsets) - 1):
        start, end = words.offsets[number], words.offsets[number + 1]
        word = words.codes[start:end]
        groups = Packed(groups_at.codes, groups_at.offsets[start + number : end + number + 2])
        found = _search(edits, groups, word, model, edit_weight, beams)
        for rank in range(limit):
            slot = number * limit + rank
            offsets[slot + 1] = offsets[slot]
            if rank < found:
                offsets[slot + 1] += _spell(edits.news, word, beams, rank, codes[offsets[slot] :])
    return offsets


@kernel
def _search(
    edits: EditArrays,
    groups: Packed,
    word: Ints,
    model: CharacterModel,
    edit_weight: float,
    beams: Records,
) -> int:
    sizes = np.zeros(len(beams), np.int64)
    beams[0, 0]["node"], sizes[0] = START, 1
    for stage in range(2 * len(word) + 2):
        position, reads = divmod(stage, 2)
        # Without an edit, an inserting stage passes and a reading stage copies.
        steps = [(_COPY if reads else _PASS, stage + 1)]
        for place in range(groups.offsets[position], groups.offsets[position + 1]):
            group = groups.codes[place]
            length = edits.olds.offsets[group + 1] - edits.olds.offsets[group]
            if (length > 0) == reads:
                for edit in range(edits.group_offsets[group], edits.group_offsets[group + 1]):
                    steps.append((edit, 2 * (position + length) if reads else stage + 1))
        for edit, target in steps:
            written = _written(edits.news, word, position, edit)
            edit_cost = edit_weight * edits.costs[edit] if edit >= 0 else 0.0
            for rank in range(sizes[stage]):
                before = beams[stage, rank]
                node, cost = as_index(before["node"]), before["cost"] + edit_cost
                output_hash = before["output_hash"]
                for code in written:
                    letter = lower_bound(model.alphabet, 0, len(model.alphabet), code)
                    known = letter < len(model.alphabet) and model.alphabet[letter] == code
                    node, step = advance(
                        model.ngrams, node, RESERVED + letter if known else UNKNOWN
                    )
                    cost, output_hash = cost + step, hash_after(output_hash, code)
                if target == 2 * len(word) + 2:
                    node, cost = ROOT, cost + advance(model.ngrams, node, END)[1]
                sizes[target] = admit(
                    beams[target],
                    sizes[target],
                    cost,
                    output_hash,
                    node,
                    edit,
                    stage * _WIDTH + rank,
                )
    return as_index(sizes[2 * len(word) + 2])


@kernel
def _written(news: Packed, word: Ints, position: int, edit: int) -> Ints:
    if edit >= 0:
        return news.codes[news.offsets[edit] : news.offsets[edit + 1]]
    return word[position : position + (edit == _COPY)]


@kernel
def _spell(news: Packed, word: Ints, beams: Records, rank: int, codes: Ints) -> int:
    stage, length = 2 * len(word) + 2, 0
    while stage > 0:
        edit = as_index(beams[stage, rank]["symbol"])
        stage, rank = divmod(beams[stage, rank]["previous"], _WIDTH)
        for code in _written(news, word, stage // 2, edit)[::-1]:
            codes[length] = code
            length += 1
    for step in range(length // 2):
        codes[step], codes[length - 1 - step] = codes[length - 1 - step], codes[step]
    return length
