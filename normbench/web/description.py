"""The OpenAPI description, with the examples that depend on what is loaded."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

from normbench.core.errors import NormbenchError
from normbench.terms.concepts import Concept
from normbench.web.workbench import Workbench


def with_examples(describe: Callable[[], dict[str, Any]], bench: Workbench) -> dict[str, Any]:
    description = deepcopy(describe())
    if concept := _some_concept(bench):
        # A trial is stored like any shortcut, so it must say nothing false.
        examples = {
            "Identifier": {"id": concept.ids[0]},
            "NewShortcut": {"id": concept.ids[0], "phrase": concept.name},
            "Phrase": {"phrase": concept.name},
        }
        for schema, values in examples.items():
            fields = description["components"]["schemas"][schema]["properties"]
            for name, value in values.items():
                fields[name]["examples"] = [value]
    return description


def _some_concept(bench: Workbench) -> Concept | None:
    try:
        terminology = bench.catalogue.terms.offer(None).extractor.terminology
    except NormbenchError:
        return None
    return terminology.index.concept(0) if terminology else None
