"""Whatever a release offered stays. More may be added."""

import json
from pathlib import Path

import pytest

from tests import surface

RELEASED = json.loads((Path(__file__).parent / "fixtures" / "surface-v1.json").read_bytes())


def broken_calls(released, present):
    """The parameters for which a call that suited `released` would now fail or go astray."""

    def name(parameter):
        return parameter.strip("*.=")

    def positional(parameters):
        return [name(parameter) for parameter in parameters if parameter[0] not in "*."]

    before, now = ({name(entry): entry for entry in side} for side in (released, present))
    places = dict(enumerate(positional(present)))
    gone = [key for key in before if key not in now]
    moved = [key for place, key in enumerate(positional(released)) if places.get(place) != key]
    demanded = [
        key
        for key, entry in now.items()
        if not entry.endswith("=")
        and not entry.startswith(("**", "..."))
        and before.get(key, "=").endswith("=")
    ]
    return sorted({*gone, *moved, *demanded})


@pytest.mark.parametrize(
    ("present", "broken"),
    [
        (["a", "b=", "*c="], []),
        (["a=", "b=", "c=", "*d=", "**more"], []),
        (["a", "b="], ["c"]),
        (["a", "new=", "b=", "*c="], ["b"]),
        (["a", "*b=", "*c="], ["b"]),
        (["a", "b", "*c=", "*d"], ["b", "d"]),
    ],
)
def test_the_check_tells_a_break_from_an_addition(present, broken):
    assert broken_calls(["a", "b=", "*c="], present) == broken


def test_released_names_take_what_they_took():
    present = surface.names()
    assert RELEASED["names"].keys() - present.keys() == set()
    broken = {name: broken_calls(old, present[name]) for name, old in RELEASED["names"].items()}
    assert {name: parameters for name, parameters in broken.items() if parameters} == {}


@pytest.mark.parametrize("part", ["commands", "routes"])
def test_released_commands_and_routes_keep_their_flags_and_keys(part):
    present = getattr(surface, part)()
    assert RELEASED[part].keys() - present.keys() == set()
    lost = {name: set(old) - set(present[name]) for name, old in RELEASED[part].items()}
    assert {name: entries for name, entries in lost.items() if entries} == {}
