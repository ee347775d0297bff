from collections.abc import Callable

from gsymex.errors import Place
from gsymex.model.terms import Term
from gsymex.model.written import Statement

class Scanner:
    def __init__(self, name: str, text: str, code: str, term: Callable[[int, bool, str], Term]) -> None: ...
    def place(self, at: int) -> Place: ...
    def scan(self, at: int, statements: list[Statement], most: int) -> int: ...
