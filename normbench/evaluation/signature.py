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
    return fingerprint(
        "\n".join("\t".join(pair) for sentence in split for pair in sentence) for split in splits
    )
