"""Starting a new plug-in."""

import json
import re
from pathlib import Path
from string import Template

from normbench.core.errors import NormbenchError
from normbench.core.overwriting import result_folder
from normbench.languages.registry import language_codes, load_language, user_languages_folder
from normbench.languages.word_sources import wordfreq_codes

_TEMPLATE = Path(__file__).parent / "template"


def new_plugin(code: str, name: str | None = None, folder: Path | None = None) -> Path:
    """Write a plug-in that is valid as it stands. By default it goes where `--lang` finds it."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", code):
        raise NormbenchError(f"'{code}' cannot be a language code. Use one like nl or nl-middle.")
    if folder is None and code in language_codes():
        raise NormbenchError(
            f"The language '{code}' already exists, and an empty plug-in would hide it. Choose "
            f"another code, like {code}-mine, or start from a copy of {load_language(code).folder}"
        )
    folder = folder or user_languages_folder() / code
    values = {
        "code": json.dumps(code),
        "name": json.dumps(name or code, ensure_ascii=False),
        "wordfreq": f'wordfreq = "{code}"' if code in wordfreq_codes() else '# wordfreq = "en"',
    }
    with result_folder(folder) as draft:
        for file in _TEMPLATE.iterdir():
            text = Template(file.read_text(encoding="utf-8")).substitute(values)
            (draft / file.name).write_text(text, encoding="utf-8")
    return folder
