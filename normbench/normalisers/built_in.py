"""A language's normaliser that needs no pairs, kept on disk since it takes seconds to build."""

import json
import logging
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.environment import cache_folder
from normbench.core.errors import NormbenchError
from normbench.core.version import __version__
from normbench.languages.language import Language
from normbench.normalisers import registry
from normbench.normalisers.base import Normaliser

log = logging.getLogger(__name__)


def kept_or_built(
    language: Language,
    build: Callable[[], Normaliser],
    kind: str = "built-in",
    files: Sequence[Path] = (),
) -> Normaliser:
    """Any change to the plug-in, its word lists or `files`, and any new release, builds it anew."""
    key = fingerprint(
        [
            __version__,
            *map(metadata.version, ("wordfreq", "simplemma")),
            json.dumps(language.definition, sort_keys=True),
            *(file_sha256(file) for file in (*_lexicon_files(language), *files)),
        ]
    )
    folder = cache_folder() / kind / fingerprint([language.code, str(language.folder)])
    with suppress(NormbenchError, OSError):
        return registry.load(folder / key)
    normaliser = build()
    try:
        for outdated in folder.glob("[!.]*"):
            shutil.rmtree(outdated)
        normaliser.save(folder / key)
    except (NormbenchError, OSError) as error:
        log.info("The normaliser will be built again next time: %s", error)
    return normaliser


def _lexicon_files(language: Language) -> list[Path]:
    """With the affix file that stands beside a Hunspell dictionary."""
    files = (file for path in language.word_lists for file in (path, path.with_suffix(".aff")))
    return list(filter(Path.is_file, files))
