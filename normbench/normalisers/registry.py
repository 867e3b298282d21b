"""Methods by name: ours, those that other packages add, chains of them, and saved models."""

from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import NORMALISER, read_manifest
from normbench.languages.plugin import from_definition
from normbench.normalisers.base import Normaliser
from normbench.normalisers.chain import Chain

ENTRY_POINT_GROUP = "normbench.normalisers"

_BUILT_IN = {
    "identity": "normbench.normalisers.identity:Identity",
    "filter": "normbench.normalisers.filter:Filter",
    "levenshtein": "normbench.normalisers.levenshtein:Levenshtein",
    "smt": "normbench.normalisers.smt:Smt",
    "grammar": "normbench.normalisers.grammar:GrammarNormaliser",
    "hybrid": "normbench.normalisers.hybrid:Hybrid",
    "clinical": "normbench.clinical.cleaner:Cleaner",
    "siklosi-word": "normbench.clinical.spelling.siklosi:WordBased",
    "siklosi-context": "normbench.clinical.spelling.siklosi:ContextAware",
    "wong": "normbench.clinical.abbreviations.wong:Wong",
    "tengstrand": "normbench.clinical.discovery.discover:Tengstrand",
}


def _entries() -> dict[str, EntryPoint]:
    return {
        **{entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)},
        **{name: EntryPoint(name, value, ENTRY_POINT_GROUP) for name, value in _BUILT_IN.items()},
    }


def _classes(method: str) -> dict[str, type[Normaliser]]:
    entries, classes = _entries(), {}
    for name in (part.strip() for part in method.split("+")):
        if name not in entries:
            raise unknown_name("method", name, entries, "Join several with +.")
        try:
            loaded = entries[name].load()
        except (ImportError, AttributeError) as error:
            raise NormbenchError(
                f"The method '{name}' cannot be loaded from {entries[name].value}: {error}. "
                "Reinstall the package that provides it."
            ) from error
        if not (isinstance(loaded, type) and issubclass(loaded, Normaliser)):
            raise NormbenchError(f"The method '{name}' is not a subclass of normbench.Normaliser.")
        classes[name] = loaded
    return classes


def setting_names(method: str) -> set[str]:
    return {name for kind in _classes(method).values() for name in kind.setting_names()}


def create(method: str, **settings: Any) -> Normaliser:
    """An unfitted normaliser. In a chain, a setting goes to each part that has it."""
    known = setting_names(method)
    for name in settings.keys() - known:
        if owners := [other for other in _BUILT_IN if name in setting_names(other)]:
            raise NormbenchError(
                f"'{name}' is a setting of {' and '.join(owners)}, not of {method}. "
                f"Drop it, or choose the method {owners[0]}."
            )
        raise unknown_name(f"{method} setting", name, known)
    parts = []
    for name, kind in _classes(method).items():
        part = kind(**{key: settings[key] for key in kind.setting_names() if key in settings})
        part.name = name
        parts.append(part)
    return parts[0] if len(parts) == 1 else Chain(parts)


def load(path: Path, **settings: Any) -> Normaliser:
    manifest = read_manifest(path, NORMALISER)
    normaliser = create(manifest["method"], **{**manifest["settings"], **settings})
    return normaliser.restore(path, from_definition(manifest["plugin"]))
