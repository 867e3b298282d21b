"""A ready terminology is built on first use, and kept in the cache."""

import logging
import shutil
from contextlib import suppress
from pathlib import Path

from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.environment import cache_folder
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import MANIFEST
from normbench.core.version import __version__
from normbench.languages import clinical_profile, term_profile
from normbench.languages.language import Language
from normbench.terms.index.building import abbreviation_senses, write_index
from normbench.terms.index.store import Index
from normbench.terms.ready.building import ready_concepts
from normbench.terms.ready.recipe import Recipe

log = logging.getLogger(__name__)


def ready_index(language: Language) -> Index:
    Recipe.of(language)
    path = _place(language)
    with suppress(NormbenchError, OSError):
        return Index(path)
    log.info("Building the %s terminology, which is kept for later runs", language.name)
    profile = term_profile.TermProfile.of(language)
    concepts, votes = ready_concepts(language, profile)
    for outdated in path.parent.glob("[!.]*"):
        if outdated != path or not _opens(path):
            shutil.rmtree(outdated, ignore_errors=True)
    # Another process may have built it meanwhile.
    if not path.exists():
        write_index(path, concepts, votes, profile, abbreviation_senses(language))
    return Index(path)


def is_built(language: Language) -> bool:
    return (_place(language) / MANIFEST).is_file()


def _opens(path: Path) -> bool:
    with suppress(NormbenchError, OSError):
        return bool(Index(path))
    return False


def _place(language: Language) -> Path:
    """Any change to the plug-in's lists, and any new release, gives a new one."""
    home = language.folder or Path()
    folders = (home / term_profile.FOLDER, home / clinical_profile.FOLDER)
    files = sorted(file for folder in folders for file in folder.glob("*.*"))
    key = fingerprint([__version__, *map(file_sha256, files)])
    return cache_folder() / "terms" / fingerprint([language.code, str(home)]) / key
