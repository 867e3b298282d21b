"""Finding language plug-ins: shipped, installed by other packages, or the user's own."""

from importlib.metadata import EntryPoint, entry_points
from os import PathLike
from pathlib import Path
from types import ModuleType

from normbench.core.checksums import fingerprint
from normbench.core.environment import home_folder
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.paths import as_path
from normbench.languages.language import Language
from normbench.languages.plugin import FORMAT_VERSION, SETTINGS_FILE, from_definition, read_plugin

ENTRY_POINT_GROUP = "normbench.languages"

_SHIPPED = Path(__file__).parent / "data"


def user_languages_folder() -> Path:
    return home_folder() / "languages"


def built_model_folder(language: Language) -> Path:
    """Where `languages build` keeps its model, whether or not there is one."""
    if language.folder is None or language.folder.parent == _SHIPPED:
        return home_folder() / "built" / language.code
    # Another plug-in with the same code has other rules.
    place = fingerprint([str(language.folder.resolve())])[:8]
    return home_folder() / "built" / f"{language.folder.resolve().name}-{place}"


def language_codes() -> list[str]:
    return sorted(_sources())


def load_language(name: str | PathLike[str] | None) -> Language:
    """The plug-in with this code, or in this folder."""
    if name is None:
        return Language()
    sources = _sources()
    if isinstance(name, str) and name in sources:
        source = sources[name]
        return read_plugin(source if isinstance(source, Path) else _folder_of(source))
    if as_path(name).is_dir():
        return read_plugin(as_path(name))
    cure = (
        "Or name a plug-in's folder; `normbench languages new` makes one. "
        "Training on pairs needs no --lang."
    )
    raise unknown_name("language", str(name), sources, cure)


def language_of_pairs(name: str | PathLike[str] | None) -> Language:
    """Like `load_language`, but pairs need no plug-in, so any real language's code will do."""
    if not lacks_plugin(name):
        return load_language(name)
    settings = {"format_version": FORMAT_VERSION, "code": name, "name": name}
    return from_definition({"settings": settings, "spelling": {}})


def lacks_plugin(name: str | PathLike[str] | None) -> bool:
    """`swe` and `en-GB` do not lack one: whoever types them should be told of `sv` and `en`."""
    if not isinstance(name, str) or name in (sources := _sources()) or as_path(name).is_dir():
        return False
    import langcodes

    return langcodes.tag_is_valid(name) and langcodes.get(name).language not in sources


def _sources() -> dict[str, Path | EntryPoint]:
    """Later sources win, so users can override a shipped language."""
    return {
        **_plugins_in(_SHIPPED),
        **{entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)},
        **_plugins_in(user_languages_folder()),
    }


def _plugins_in(folder: Path) -> dict[str, Path]:
    return {file.parent.name: file.parent for file in folder.glob(f"*/{SETTINGS_FILE}")}


def _folder_of(entry: EntryPoint) -> Path:
    try:
        target = entry.load()
        return Path(next(iter(target.__path__)) if isinstance(target, ModuleType) else target)
    except Exception as error:
        raise NormbenchError(
            f"The language '{entry.name}' cannot be loaded from {entry.value}: {error}. "
            "The entry point must name the package that holds the plug-in's files."
        ) from error
