"""What a comparison is to run, checked before any of it starts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from normbench.core.errors import NormbenchError, unknown_name
from normbench.evaluation.comparison import Size
from normbench.evaluation.protocols import Protocol
from normbench.evaluation.significance import Resampling
from normbench.normalisers.registry import create, setting_names

DEFAULT_METHODS = ("identity", "filter", "levenshtein", "filter+levenshtein", "smt", "hybrid")
CLINICAL_METHODS = ("siklosi-word", "siklosi-context", "wong", "tengstrand", "clinical")
"""They join the default ones on clinical data."""


@dataclass(frozen=True)
class Design:
    methods: Mapping[str, Mapping[str, Any]]
    """Each method's name, with its settings."""
    protocol: Protocol
    sizes: Sequence[Size] = (None,)
    slices: int = 1
    keep_dev: bool = False
    """Whether the dev split is there to tune on when the training data is cut short."""
    folds: int | None = None
    resampling: Resampling = field(default_factory=Resampling)

    def __post_init__(self) -> None:
        if self.slices < 1:
            raise NormbenchError(f"--slices is {self.slices}. Give a number from 1 up.")
        if self.folds is not None and self.folds < 2:
            raise NormbenchError(f"--folds is {self.folds}. Cross-validation needs 2 or more.")
        if (self.slices > 1 or self.keep_dev) and not any(self.sizes):
            raise NormbenchError(
                "--slices and --keep-dev belong to a learning curve. Add --sizes, such as 100,1000."
            )

    def require_clinical_method(self) -> None:
        parts = {part for method in self.methods for part in method.split("+")}
        if parts <= set(DEFAULT_METHODS):
            raise NormbenchError(
                "--corpus and --abbreviations serve clinical methods, and --methods names none. "
                f"Add one of {', '.join(CLINICAL_METHODS)}; or, for old text, give --text."
            )

    def check_other_tools(self, names: Collection[str]) -> None:
        if not self.methods and not names:
            raise NormbenchError("There are no methods to compare. Name some, such as filter,smt.")
        for name in self.methods.keys() & names:
            raise NormbenchError(
                f"'{name}' names both a method and some predictions. "
                "Call those something else: --predictions NAME=FILE."
            )


def methods_with_settings(
    methods: Iterable[str], settings: Mapping[str, Any]
) -> dict[str, dict[str, Any]]:
    """Each setting goes to the methods that have it, and must be had by one."""
    names = {method: setting_names(method) for method in methods}
    known = set().union(*names.values())
    for name in settings.keys() - known:
        raise unknown_name(f"setting of {', '.join(names)}:", name, known)
    chosen = {
        method: {name: settings[name] for name in own & settings.keys()}
        for method, own in names.items()
    }
    return {create(method, **own).name: own for method, own in chosen.items()}


def sizes_from(sizes: Iterable[int | str]) -> list[Size]:
    """No sizes at all means the whole training data."""
    return in_order([_size(size) for size in sizes] or [None])


def in_order(sizes: Iterable[Size]) -> list[Size]:
    return sorted(set(sizes), key=lambda size: (size is None, size))


def _size(size: int | str) -> Size:
    if size == "all":
        return None
    if not str(size).isdecimal() or (len(str(size)) > 1 and str(size).startswith("0")):
        raise NormbenchError(
            f"'{size}' is not a size. Give numbers of tokens with no thousands separator, "
            "or all: --sizes 0,100,1000,all."
        )
    return int(size)
