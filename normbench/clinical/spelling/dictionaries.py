"""Hunspell dictionaries as a morphology: asked word by word, as compounds cannot be listed."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from normbench.core.errors import NormbenchError
from normbench.languages.hunspell import parse_hunspell

_PARTS = (".dic", ".aff")
_LONGEST = 40


def bundled_dictionary(name: str) -> Path:
    """One of those that come with spylls, such as en/en_US."""
    path = Path(str(files("spylls.hunspell.data"))) / f"{name}.dic"
    if not path.is_file():
        raise NormbenchError(
            f"spylls has no dictionary '{name}'. Drop it from the plug-in's clinical profile, "
            "and give a .dic file with --lexicon."
        )
    return path


class Dictionaries:
    """Holds the files' bytes, so that a model outlives them. They are parsed when first needed."""

    def __init__(self, paths: Sequence[Path]) -> None:
        try:
            self._files = [[p.with_suffix(part).read_bytes() for part in _PARTS] for p in paths]
        except OSError as error:
            raise NormbenchError(
                f"Cannot read {error.filename}. "
                "A Hunspell dictionary is a .dic file with its .aff beside it."
            ) from error
        self.accepts = lru_cache(1 << 16)(self._accepts)

    def __bool__(self) -> bool:
        return bool(self._files)

    @cached_property
    def _parsed(self) -> list[Any]:
        with TemporaryDirectory(prefix="normbench-") as folder:
            self.save(Path(folder))
            return [parse_hunspell(path) for path in _paths_in(Path(folder))]

    def _accepts(self, word: str) -> bool:
        return len(word) <= _LONGEST and any(dictionary.lookup(word) for dictionary in self._parsed)

    def stems(self) -> Iterator[str]:
        """Those that are words as they stand."""
        for dictionary in self._parsed:
            rules = dictionary.aff
            bound = {rules.NEEDAFFIX, rules.ONLYINCOMPOUND, rules.FORBIDDENWORD}
            yield from (word.stem for word in dictionary.dic.words if not bound & word.flags)

    def save(self, folder: Path) -> None:
        for number, contents in enumerate(self._files):
            for part, content in zip(_PARTS, contents, strict=True):
                (folder / f"dictionary{number}{part}").write_bytes(content)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(_paths_in(folder))


def _paths_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("dictionary*.dic"))
