"""The words by which a language's notes show their structure: `clinical/structure.toml`."""

from collections.abc import Mapping
from typing import Any

from normbench.languages.plugin import check_table

_LISTS = (
    *("bare_headings", "order_verbs", "order_links", "not_drugs", "dose_units", "volumes"),
    *("release_forms", "preparations", "labs", "vitals", "results", "value_links"),
    *("after_drugs", "before_people", "after_people"),
)
_TABLES = ("headings", "routes", "frequencies")
_KEYS = {**dict.fromkeys(_LISTS, "text"), **dict.fromkeys(_TABLES, "a table of text")}


class StructureCues:
    """Each list is one string of phrases with commas between them. Any may be left out."""

    def __init__(self, definition: Mapping[str, Any], place: str) -> None:
        check_table(definition, _KEYS, place)

        def listed(key: str) -> list[str]:
            return _phrases(definition.get(key, ""))

        def named(key: str) -> dict[str, list[str]]:
            return {name: _phrases(text) for name, text in definition.get(key, {}).items()}

        self.headings = named("headings")
        """By the kind of section that they open."""
        self.bare_headings = listed("bare_headings")
        """Those that need no colon at the start of a line."""
        self.order_verbs = listed("order_verbs")
        self.after_drugs = listed("after_drugs")
        """What is said of a drug: `helps`, `was started`."""
        self.before_people, self.after_people = listed("before_people"), listed("after_people")
        """What shows a person or a team: `seen by`, `consulted`."""
        self.order_links = listed("order_links")
        """What may stand between the parts of an order, like the `to` of `increase it to`."""
        self.not_drugs = listed("not_drugs")
        self.dose_units = listed("dose_units")
        self.volumes = listed("volumes")
        """After a slash they make a concentration of what would be a dose: mg/dL."""
        self.release_forms = listed("release_forms")
        self.preparations = listed("preparations")
        self.routes = named("routes")
        """By their meaning, which is one way to write them too."""
        self.frequencies = named("frequencies")
        self.labs = listed("labs")
        self.vitals = listed("vitals")
        self.results = listed("results")
        """Values in words: raised, negative."""
        self.value_links = listed("value_links")


def _phrases(text: str) -> list[str]:
    return [" ".join(phrase.split()) for phrase in text.split(",") if phrase.strip()]
