"""The line that says how a score was made, so that others can make it again."""

from collections.abc import Mapping
from typing import Any

from normbench.core.checksums import fingerprint
from normbench.core.pairs import Sentences
from normbench.core.version import __version__


def sign(settings: Mapping[str, Any]) -> str:
    """Settings that are None were left to their defaults, and are not listed."""
    fields = {**settings, "version": __version__}
    return "|".join(f"{name}={value}" for name, value in fields.items() if value is not None)


def data_fingerprint(*splits: Sentences) -> str:
    """Sentence boundaries count, since methods that use context see them."""
    return fingerprint(
        "\n\n".join("\n".join(map("\t".join, sentence)) for sentence in split) for split in splits
    )
