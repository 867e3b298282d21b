"""languages list, new and check."""

import logging
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from normbench.cli import options
from normbench.cli.output import print_json, print_table
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

app = options.command_group("List, start and validate language plug-ins.")


@app.command("list")
def list_languages(as_json: options.Json = False) -> None:
    """List the languages that --lang accepts."""
    from normbench.languages.registry import language_codes, load_language

    rows: list[dict[str, Any]] = []
    for code in language_codes():
        try:
            language = load_language(code)
        except NormbenchError as error:
            log.warning("Skipping '%s'. %s", code, error)
            continue
        rows.append(
            {
                "code": code,
                "name": language.name,
                "rules": len(language.rules) + len(language.words),
                "benchmarks": language.benchmarks,
                "folder": str(language.folder),
            }
        )
    if as_json:
        print_json(rows)
        return
    print_table(
        ["code", "name", "rules", "benchmarks"],
        (
            [row["code"], row["name"], str(row["rules"]), ", ".join(row["benchmarks"])]
            for row in rows
        ),
        numeric=["rules"],
    )


@app.command()
def new(
    code: Annotated[str, Argument(metavar="CODE", help="Such as nl, or nl-middle.")],
    name: Annotated[str | None, Option(metavar="TEXT", help="The language's name.")] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FOLDER", help="Default: where --lang CODE finds it."),
    ] = None,
) -> None:
    """Start a plug-in for another language."""
    from normbench.languages.scaffold import new_plugin

    print(new_plugin(code, name, output))
    advice = "Edit the files there, then run: normbench languages check %s"
    log.info(advice, output or code, extra={"summary": True})


@app.command()
def check(
    names: Annotated[
        list[str] | None, Argument(metavar="[LANGUAGE]...", help="Codes or folders. Default: all.")
    ] = None,
) -> None:
    """Validate plug-ins and everything that they name."""
    from normbench.corpora.benchmarks import benchmarks
    from normbench.formats.word_lists import plugin_word_lists
    from normbench.languages.check import check_plugin
    from normbench.languages.registry import language_codes, load_language

    for name in names or language_codes():
        language = load_language(name)
        findings = check_plugin(language, benchmarks(), set().union(*plugin_word_lists(language)))
        print(
            f"{name}: valid. {language.name}, {len(language.rules) + len(language.words):,} rules, "
            f"{findings.lexicon_words:,} words."
        )
        for warning in findings.warnings:
            log.warning("%s: %s", name, warning)
