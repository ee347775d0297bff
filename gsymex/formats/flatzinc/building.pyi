from typing import Any

from gsymex.errors import InputError, Place
from gsymex.formats.flatzinc.syntax import Item
from gsymex.formats.flatzinc.values import Output, SetVariable
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Statement

class Variable:
    name: str
    domain: Domain | None
    is_bool: bool
    is_introduced: bool
    term: Term
    holder: SetVariable | None
    member: int | None

class TermBuilder:
    variables: list[Variable]
    # The integers, Booleans and whole sets, in the order of their declarations.
    declared: list[Variable | SetVariable]
    constraints: list[Operand]
    # By a variable's number: its value, and the position of the constraint that says so.
    definitions: dict[int, tuple[Operand, int]]
    outputs: list[tuple[Output, list[Any]]]
    goal: Item
    # The names of the powers that have no bounds, and whose exponents were cut off.
    capped: list[str]
    # The offset of the first item that is no declaration.
    declarations_end: int
    # Whether any solver reads the text, and the solve item ends it.
    is_standard: bool

    def __init__(self, name: str, text: str) -> None: ...
    def error(self, offset: int, message: str, hint: str = "") -> InputError: ...
    def place(self, start: int, line: int) -> Place: ...
    def statements(self) -> list[Statement]: ...
    def resolve(self, value: Any, item: Item) -> Any: ...
