"""JSON that stays on one line for every reader."""

import json
from typing import Any


def json_line(value: Any) -> str:
    """JSON allows these three unescaped, but `str.splitlines` and many editors break at them."""
    line = json.dumps(value, ensure_ascii=False)
    for character in "\x85\u2028\u2029":
        line = line.replace(character, f"\\u{ord(character):04x}")
    return line + "\n"
