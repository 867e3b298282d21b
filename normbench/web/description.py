"""The OpenAPI description, with the examples that depend on what is loaded."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

from normbench.core.errors import NormbenchError
from normbench.web.workbench import Workbench

_TAKE_A_CONCEPT = ("Identifier", "NewShortcut")


def with_examples(describe: Callable[[], dict[str, Any]], bench: Workbench) -> dict[str, Any]:
    description = deepcopy(describe())
    if concept := _some_concept(bench):
        for name in _TAKE_A_CONCEPT:
            description["components"]["schemas"][name]["properties"]["id"]["examples"] = [concept]
    return description


def _some_concept(bench: Workbench) -> str | None:
    try:
        terminology = bench.catalogue.terms.offer(None).extractor.terminology
    except NormbenchError:
        return None
    return terminology.index.concept(0).ids[0] if terminology else None
