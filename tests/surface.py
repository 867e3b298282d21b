"""What the package offers to programs. `python -m tests.surface` prints it, for a new release."""

import inspect
import json

import typer.main

import normbench
from normbench.cli import app
from normbench.web.app import create_app
from normbench.web.guard import Access
from normbench.web.workbench import Workbench


def parameters(function):
    """As in a signature: `a`, `b=` with a default, `*c=` by keyword only, `**d`, `...e`."""
    prefixes = {"KEYWORD_ONLY": "*", "VAR_KEYWORD": "**", "VAR_POSITIONAL": "..."}
    return [
        prefixes.get(parameter.kind.name, "")
        + parameter.name
        + ("" if parameter.default is parameter.empty else "=")
        for parameter in inspect.signature(function).parameters.values()
    ]


def _members(kind):
    for name in dir(kind):
        owner = next((base for base in kind.__mro__ if name in vars(base)), object)
        if owner.__module__.startswith("normbench") and not name.startswith("_"):
            member = getattr(kind, name)
            yield name, parameters(member) if callable(member) else []


def names():
    """Each public name and each member of a public class, with its parameters."""
    found = {}
    for name in normbench.__all__:
        value = getattr(normbench, name)
        has_signature = callable(value) and value is not normbench.NormbenchError
        found[name] = parameters(value) if has_signature else []
        if inspect.isclass(value):
            found |= {f"{name}.{member}": taken for member, taken in _members(value)}
    return found


def commands(command=None, name="normbench"):
    """Each command with its flags."""
    command = command or typer.main.get_command(app)
    flags = [flag for option in command.params for flag in (*option.opts, *option.secondary_opts)]
    found = {name: sorted(flag for flag in flags if flag.startswith("-"))}
    for word, subcommand in getattr(command, "commands", {}).items():
        found |= commands(subcommand, f"{name} {word}")
    return found


def routes():
    """Each route, with the keys of its request and of its answer."""
    workbench = Workbench()
    try:
        description = create_app(workbench, Access()).openapi()
    finally:
        workbench.close()
    schemas = description["components"]["schemas"]

    def keys(message):
        schema = message.get("content", {}).get("application/json", {}).get("schema", {})
        name = schema.get("items", schema).get("$ref", "").rpartition("/")[2]
        return list(schemas.get(name, {}).get("properties", ()))

    return {
        f"{method.upper()} {path}": [
            *(f"?{parameter['name']}" for parameter in route.get("parameters", ())),
            *(f"takes {key}" for key in keys(route.get("requestBody", {}))),
            *(f"gives {key}" for key in keys(route["responses"].get("200", {}))),
        ]
        for path, methods in description["paths"].items()
        for method, route in methods.items()
    }


if __name__ == "__main__":
    parts = {"names": names(), "commands": commands(), "routes": routes()}
    blocks = [
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n }"
        for part, entries in parts.items()
    ]
    print("{\n" + ",\n".join(blocks) + "\n}")
