"""How `normbench compare` ends when it was given nothing: a newcomer's first command."""

import os
from collections.abc import Sequence
from statistics import fmean
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from normbench.evaluation.comparison import Comparison


def next_steps(comparisons: Sequence["Comparison"]) -> str:
    from normbench.corpora.benchmarks import is_benchmark

    # run.py names itself here, since its environment is not on the user's PATH.
    program = os.environ.get("NORMBENCH_COMMAND", "normbench")
    first, count = comparisons[0], len(comparisons)
    are_benchmarks = is_benchmark(first.corpus.trained_on)
    data = _counted(count, "benchmark" if are_benchmarks else "small model-written sample")
    ran = f"Compared {_counted(len(first.methods), 'method')} on {data}."
    steps = {
        f"normalise old.txt --lang {first.language}": "modernise a text of your own",
        "clinical clean notes.txt --lang en": "clean clinical notes",
        "serve": "review the changes in a browser",
    }
    if are_benchmarks:
        ran += _leader(comparisons)
    else:
        ran += " Their scores only show the command at work."
        steps = {"compare swedish-gaw": "download a real benchmark and compare on it"} | steps
    width = max(map(len, steps))
    lines = [f"  {program} {command:<{width}}  # {purpose}" for command, purpose in steps.items()]
    return "\n".join([ran, "Next:", *lines])


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _leader(comparisons: Sequence["Comparison"]) -> str:
    verdicts = [comparison.verdicts[comparison.sizes[-1]] for comparison in comparisons]
    means = {
        method: fmean(own[method].value for own in verdicts)
        for method in verdicts[0]
        if all(method in own for own in verdicts)
    }
    if len(means) < 2:
        return ""
    best = max(means, key=means.__getitem__)
    return f" The highest mean accuracy is that of {best}, {means[best]:.1%}."
