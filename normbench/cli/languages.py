"""languages list, build, new and check."""

import logging
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from normbench.cli import options
from normbench.cli.output import print_json, print_table
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

app = options.command_group("List languages, build their models, and start or validate plug-ins.")


@app.command("list")
def list_languages(as_json: options.Json = False) -> None:
    """List the languages that --lang accepts."""
    from normbench.api.building import ingredients
    from normbench.languages.registry import built_model_folder, language_codes, load_language

    rows: list[dict[str, Any]] = []
    for code in language_codes():
        try:
            language = load_language(code)
            public_data = [ingredient._asdict() for ingredient in ingredients(language)]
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
                "model": "built" if built_model_folder(language).exists() else "rules",
                "data": public_data,
            }
        )
    if as_json:
        print_json(rows)
        return
    print_table(
        ["code", "name", "rules", "in force", "benchmarks"],
        (
            [
                row["code"],
                row["name"],
                str(row["rules"]),
                row["model"],
                ", ".join(row["benchmarks"]),
            ]
            for row in rows
        ),
        numeric=["rules"],
    )
    print("\nWhat `normbench languages build` trains on:")
    print_table(
        ["code", "data", "licence"],
        ([row["code"], data["name"], data["licence"]] for row in rows for data in row["data"]),
    )


@app.command()
def build(
    names: Annotated[list[str], Argument(metavar="LANGUAGE...", help="Codes or folders.")],
) -> None:
    """Train a language's model on public data, for --lang to use from then on."""
    from normbench.api.building import build_language, buildable, ingredients

    for name, language in [(name, buildable(name)) for name in names]:
        log.info("Building %s", language.name, extra={"heading": True})
        print(build_language(name))
        for data in ingredients(language):
            log.info("%s: %s. Licence: %s.", *data, extra={"summary": True})
        log.info("--lang %s now uses this model.", name, extra={"summary": True})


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
    from normbench.api.building import ingredients
    from normbench.corpora.benchmarks import benchmarks
    from normbench.formats.word_lists import plugin_word_lists
    from normbench.languages.check import check_plugin
    from normbench.languages.registry import language_codes, load_language

    for name in names or language_codes():
        language = load_language(name)
        ingredients(language)
        findings = check_plugin(language, benchmarks(), set().union(*plugin_word_lists(language)))
        print(
            f"{name}: valid. {language.name}, {len(language.rules) + len(language.words):,} rules, "
            f"{findings.lexicon_words:,} words."
        )
        for warning in findings.warnings:
            log.warning("%s: %s", name, warning)
