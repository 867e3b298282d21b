"""Telling British notes from American ones, or whatever usages a language has."""

from collections import Counter
from collections.abc import Iterable

from normbench.clinical.abbreviations.inventory import Inventory
from normbench.core.errors import unknown_name
from normbench.languages.clinical_profile import Profile

_CLEAR_LEAD = 2


class Usages:
    def __init__(self, profile: Profile, inventory: Inventory) -> None:
        self._usages = profile.usages
        self._marked: dict[str, str] = {
            word: name for name, usage in self._usages.items() for word in usage.markers
        }
        for name in self._usages:
            for key, senses in inventory.items():
                usual = [sense for sense in senses if sense.listings and not sense.needs_cue]
                if usual and all(f"@{name}" in sense.cues for sense in usual):
                    self._marked.setdefault(key, name)

    def of(self, keys: Iterable[str]) -> str | None:
        """The usage that the words clearly show, if any."""
        markers = {key for key in keys if key in self._marked}
        shown = Counter(self._marked[key] for key in markers).most_common(2)
        if not shown or (shown[1:] and shown[0][1] < _CLEAR_LEAD * shown[1][1]):
            return None
        return shown[0][0]

    def require(self, name: str) -> None:
        if name not in self._usages:
            raise unknown_name(
                "usage", name, self._usages, "Or leave it to be told from each note."
            )

    def spelled(self, phrase: str, name: str | None) -> str:
        """A long form as writers of this usage spell it."""
        for pattern, replacement in self._usages[name].spellings if name else ():
            phrase = pattern.sub(replacement, phrase)
        return phrase
