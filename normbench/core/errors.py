"""The error that reports a mistake the user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class NormbenchError(Exception):
    """Bad input or a missing resource. The message names the cause and the cure."""


def unknown_name(kind: str, name: str, known: Iterable[str], cure: str = "") -> NormbenchError:
    """The error for a method, language, dataset or the like that does not exist."""
    choices = sorted(known)
    guesses = get_close_matches(name.lower(), choices, n=1)
    guess = f" Did you mean '{guesses[0]}'?" if guesses else ""
    listed = ", ".join(choices) or "none"
    return NormbenchError(f"Unknown {kind} '{name}'.{guess} Choose from: {listed}. {cure}".strip())


def require_readable_version(subject: str, version: object, newest: int) -> None:
    """Refuse something stored by a later release. A version that is no number is left to others."""
    if isinstance(version, int) and version > newest:
        raise NormbenchError(
            f"{subject} has format version {version}, newer than the {newest} "
            "that this normbench reads. Upgrade normbench."
        )
