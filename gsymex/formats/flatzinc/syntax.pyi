from typing import Any

from gsymex.errors import InputError

class Item:
    kind: str
    start: int
    line: int
    name: str
    value: Any
    annotations: list[Any]

class ItemParser:
    is_standard: bool

    def __init__(self, name: str, text: str, symbols: dict[str, Any]) -> None: ...
    def error(self, offset: int, message: str, hint: str = "") -> InputError: ...
    def next_item(self) -> Item | None: ...
