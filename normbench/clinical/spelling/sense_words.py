"""The words that inventories vouch for. Their long forms hold rare terms, and typing slips too."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from normbench.clinical.abbreviations.inventory import Inventory, words_of

TRUSTED_SENSE = 0.1

_LONG_WORD, _SHORTEST_SLIP = 8, 6
_FAR_COMMONER, _UNSEEN = 20, 1e-8


def sense_words(
    inventory: Inventory,
    general: Mapping[str, float],
    known: Collection[str],
    alphabet: Iterable[str],
) -> set[str]:
    """Those of trusted senses, and the long ones of other senses if general text has them too."""
    words = {
        word
        for senses in inventory.values()
        for sense in senses
        for word in words_of(sense.text)
        if sense.weight >= TRUSTED_SENSE or (len(word) >= _LONG_WORD and word in general)
    }

    def is_slip(word: str) -> bool:
        if word in known or len(word) < _SHORTEST_SLIP:
            return False
        least = _FAR_COMMONER * general.get(word, _UNSEEN)
        return any(
            form in known and general.get(form, 0.0) > least for form in _mended(word, alphabet)
        )

    return {word for word in words if not is_slip(word)}


def _mended(word: str, alphabet: Iterable[str]) -> Iterator[str]:
    """With an inner letter dropped, added or swapped. Other edits mostly lead to other words."""
    for at in range(1, len(word) - 1):
        head, tail = word[:at], word[at:]
        yield head + tail[1:]
        yield head + tail[1] + tail[0] + tail[2:]
        yield from (head + letter + tail for letter in alphabet)
