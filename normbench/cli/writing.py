"""What holds for every command that writes: it takes --force, and spares what it reads."""

import functools
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path

_OUTPUTS = ("output", "report")
_FORCE = inspect.Parameter(
    "force",
    inspect.Parameter.KEYWORD_ONLY,
    default=False,
    annotation=Annotated[
        bool, typer.Option("--force", help="Replace files that are not ours, or were changed.")
    ],
)


def guard_commands(group: typer.Typer) -> None:
    """Call it once all commands are registered. Those with `output` or `report` write."""
    for command in group.registered_commands:
        if command.callback:
            command.callback = _guarded(command.callback)
    for subgroup in group.registered_groups:
        if subgroup.typer_instance:
            guard_commands(subgroup.typer_instance)


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    signature = inspect.signature(command)
    has_force = "force" in signature.parameters

    @functools.wraps(command)
    def guarded(**given: Any) -> None:
        from normbench.core.overwriting import forcing

        arguments = {name: _with_home(value) for name, value in given.items()}
        force = arguments["force"] if has_force else arguments.pop("force", False)
        _spare_inputs(arguments, force)
        with forcing(force):
            command(**arguments)

    if signature.parameters.keys() & _OUTPUTS and not has_force:
        parameters = [*signature.parameters.values(), _FORCE]
        vars(guarded)["__signature__"] = signature.replace(parameters=parameters)
        guarded.__annotations__ = {**command.__annotations__, "force": _FORCE.annotation}
    return guarded


def _with_home(value: Any) -> Any:
    """Shells leave the tilde in `--model=~/model`, and that of Windows leaves every one."""
    if isinstance(value, list):
        return list(map(_with_home, value))
    return as_path(value) if isinstance(value, Path) else value


def _spare_inputs(arguments: Mapping[str, Any], force: bool) -> None:
    from normbench.core.model_folder import kind_of

    written = [arguments[name] for name in _OUTPUTS if isinstance(arguments.get(name), Path)]
    # A command with --in-place knows better what to say of its documents.
    passed_over = (*_OUTPUTS, "files") if "in_place" in arguments else _OUTPUTS
    read = [
        path
        for name, value in arguments.items()
        for path in (value if isinstance(value, list) else [value])
        if isinstance(path, Path) and path.exists() and name not in passed_over
    ]
    for output in filter(Path.exists, written):
        if not any(map(output.samefile, read)):
            continue
        if output.is_file():
            raise NormbenchError(f"Writing {output} would replace an input. Choose another name.")
        if (kind := kind_of(output)) and not force:
            raise NormbenchError(
                f"Writing {output} would replace an input: the {kind.noun} that this command "
                "reads. Choose another name, or give --force to write there all the same."
            )
