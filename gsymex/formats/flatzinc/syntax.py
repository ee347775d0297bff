# cython: language_level=3, wraparound=False
"""Splits FlatZinc text into items, and puts the values of declared names in their places."""

import math

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.unicode import PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ

from gsymex.errors import InputError, Place
from gsymex.formats.flatzinc.values import Call, Identifier, OpenSet
from gsymex.limits import limit, over_limit
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.numerals import integer

# The kinds of token. Any other character is a token, and its own kind.
_END = cython.declare(cython.int, -7)
_NAME = cython.declare(cython.int, -2)
_NUMBER = cython.declare(cython.int, -3)
_STRING = cython.declare(cython.int, -4)
_DOTS = cython.declare(cython.int, -5)
_COLONS = cython.declare(cython.int, -6)
_MACHINE_DIGITS = cython.declare(cython.int, 18)


@cython.final
@cython.cclass
class Item:
    """A parameter, a variable, a constraint, or the goal: "satisfy", "minimize" or "maximize"."""

    kind = cython.declare(str, visibility="readonly")
    start = cython.declare(cython.Py_ssize_t, visibility="readonly")
    line = cython.declare(cython.Py_ssize_t, visibility="readonly")
    name = cython.declare(str, visibility="readonly")
    # For a constraint, the list of its arguments.
    value = cython.declare(object, visibility="readonly")
    # False if the value may hold Names, Calls, floats or strings.
    is_resolved = cython.declare(cython.bint, visibility="readonly")
    # A variable's values or a set's universe: a Domain, an OpenSet, or None if it has no bounds.
    domain = cython.declare(object, visibility="readonly")
    is_bool = cython.declare(cython.bint, visibility="readonly")
    is_set = cython.declare(cython.bint, visibility="readonly")
    length = cython.declare(object, visibility="readonly")
    # The annotations that matter. Only the goal keeps all of them.
    is_introduced = cython.declare(cython.bint, visibility="readonly")
    is_output = cython.declare(cython.bint, visibility="readonly")
    output_array = cython.declare(list, visibility="readonly")
    defines = cython.declare(object, visibility="readonly")
    annotations = cython.declare(list, visibility="readonly")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_digit(character: cython.Py_UCS4) -> cython.bint:
    return "0" <= character <= "9"


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_letter(character: cython.Py_UCS4) -> cython.bint:
    return (
        "a" <= character <= "z"
        or "A" <= character <= "Z"
        or character == "_"
        or (character > 127 and character.isalpha())
    )


@cython.final
@cython.cclass
class ItemParser:
    """Reads one item at a time. The caller puts the value of each name in `symbols` as the declarations come."""

    _name: str
    _text: str
    _size: cython.Py_ssize_t
    # The text as Python stores it: the bytes of a character, and the characters.
    _width: cython.int
    _characters: cython.p_void
    _symbols: dict
    _most_nesting: cython.int
    # The token at hand: its kind, its extent, its line, and the value of a number.
    _kind: cython.int
    _at: cython.Py_ssize_t
    _end: cython.Py_ssize_t
    _line: cython.Py_ssize_t
    _number: object
    # Whether names are looked up, and whether all that was read since is a plain value.
    _resolves: cython.bint
    _is_resolved: cython.bint
    # Equal sets are one object.
    _ranges: dict
    _listed_sets: dict
    # False after syntax that other solvers may not read.
    is_standard = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, name, text, symbols):
        self._name, self._text, self._size, self._symbols = name, text, len(text), symbols
        self._width, self._characters = PyUnicode_KIND(self._text), PyUnicode_DATA(self._text)
        self._most_nesting = limit("nesting")
        self._ranges, self._listed_sets = {}, {}
        self._line = 1
        self.is_standard = True
        self._advance()

    def error(self, offset, message, hint=""):
        return InputError(message, Place.at(self._name, self._text, offset), hint)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _character(self, at: cython.Py_ssize_t) -> cython.Py_UCS4:
        if at < self._size:
            return PyUnicode_READ(self._width, self._characters, at)
        return "\n"

    @cython.cfunc
    def _advance(self) -> cython.int:
        """Gives the kind of the next token."""
        at: cython.Py_ssize_t = self._end
        character: cython.Py_UCS4 = "\n"
        while at < self._size:
            character = self._character(at)
            if character == "%":
                while self._character(at) != "\n":
                    at += 1
            elif character == " " or ((character < 32 or character > 127) and character.isspace()):
                self._line += character == "\n"
                at += 1
            else:
                break
        self._at, self._end, self._kind = at, at + 1, character
        following: cython.Py_UCS4 = self._character(at + 1)
        if at == self._size:
            self._end, self._kind = at, _END
        elif _is_letter(character):
            while _is_letter(following) or _is_digit(following):
                at += 1
                following = self._character(at + 1)
            self._end, self._kind = at + 1, _NAME
        elif _is_digit(character):
            self._scan_number(at)
        elif character in "+-" and _is_digit(following):
            self._scan_number(at + 1)
        elif character in ".:" and following == character:
            self._end, self._kind = at + 2, _DOTS if character == "." else _COLONS
        elif character in "\"'":
            self._scan_quoted(character)
        return self._kind

    @cython.cfunc
    def _word(self) -> str:
        return self._text[self._at : self._end]

    @cython.cfunc
    def _is_word(self, word: str) -> cython.bint:
        if self._kind != _NAME or self._end - self._at != len(word):
            return False
        at: cython.Py_ssize_t
        for at in range(len(word)):  # noqa: SIM110
            if self._character(self._at + at) != word[at]:
                return False
        return True

    @cython.cfunc
    def _scan_quoted(self, quote: cython.Py_UCS4) -> cython.void:
        """A string or a name. A quote that its line does not close is a token by itself."""
        at: cython.Py_ssize_t = self._end
        while self._character(at) != quote:
            at += self._character(at) == "\\"
            if self._character(at) == "\n":
                return
            at += 1
        self._end, self._kind = at + 1, _STRING if quote == '"' else _NAME

    @cython.cfunc
    @cython.exceptval(check=False)
    def _after_digits(self, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
        while _is_digit(self._character(at)):
            at += 1
        return at

    @cython.cfunc
    def _scan_number(self, first: cython.Py_ssize_t) -> cython.void:
        self._kind = _NUMBER
        whole: cython.Py_ssize_t = self._after_digits(first)
        at: cython.Py_ssize_t = whole
        character: cython.Py_UCS4 = self._character(at)
        if character in "xo" and whole == first + 1 and self._text[first] == "0":
            digits: str = "0123456789abcdefABCDEF" if character == "x" else "01234567"
            while self._character(at + 1) in digits:
                at += 1
            if at > whole:
                self._end, self._number = at + 1, int(self._text[self._at : at + 1], 0)
                return
        if character == "." and _is_digit(self._character(at + 1)):
            at = self._after_digits(at + 1)
        if self._character(at) in "eE":
            exponent: cython.Py_ssize_t = at + 1 + (self._character(at + 1) in "+-")
            at = self._after_digits(exponent) if _is_digit(self._character(exponent)) else at
        self._end = at
        if at > whole:
            # No float's value is used, and one that overflows must not pass for infinity.
            self._number = 0.0
        elif whole - first > _MACHINE_DIGITS:
            self._number = integer(self._text[self._at : at])
        else:
            value: cython.longlong = 0
            for at in range(first, whole):
                value = 10 * value + (cython.cast(cython.int, self._character(at)) - 48)
            self._number = -value if self._text[self._at] == "-" else value

    @cython.cfunc
    def _take(self, kind: cython.int) -> cython.bint:
        if self._kind != kind:
            return False
        self._advance()
        return True

    @cython.cfunc
    def _take_word(self, word: str) -> cython.bint:
        return self._is_word(word) and self._take(_NAME)

    @cython.cfunc
    def _expect(self, kind: cython.int) -> cython.int:
        if self._kind != kind:
            raise self._unexpected(f"'{chr(kind)}'")
        return self._advance()

    @cython.cfunc
    def _expect_word(self, word: str) -> cython.void:
        if not self._take_word(word):
            raise self._unexpected(f"'{word}'")

    def _unexpected(self, wanted):
        found = "end of the file" if self._kind == _END else f"'{self._word()[:40]}'"
        return self.error(self._at, f"unexpected {found}", f"{wanted} belongs here; is this FlatZinc, and whole?")

    def next_item(self):
        """None at the end of the text."""
        while self._take_word("predicate"):
            while self._kind != _END and self._kind != ord(";"):
                self._advance()
            self._expect(ord(";"))
        if self._kind == _END:
            return None
        PyErr_CheckSignals()
        item: Item = Item.__new__(Item)
        item.start, item.line = self._at, self._line
        if self._take_word("constraint"):
            self._constraint(item)
        elif self._take_word("solve"):
            self._goal(item)
        else:
            self._declaration(item)
        self._expect(ord(";"))
        return item

    @cython.cfunc
    def _constraint(self, item: Item) -> cython.void:
        item.kind, item.name = "constraint", self._word()
        if not self._take(_NAME):
            self._value(0)
        elif self._take(ord("(")):
            self._resolves = self._is_resolved = True
            item.value = self._values(ord(")"), 0)
            self._resolves, item.is_resolved = False, self._is_resolved
            self._annotate(item)
            return
        raise self.error(item.start, "a constraint must be a call", "write 'constraint int_le(x, y);'")

    @cython.cfunc
    def _goal(self, item: Item) -> cython.void:
        item.annotations = []
        while self._take(_COLONS):
            item.annotations.append(self._value(0))
        item.kind = self._word()
        if self._take_word("minimize") or self._take_word("maximize"):
            item.value = self._value(0)
        elif not self._take_word("satisfy"):
            raise self._unexpected("satisfy, minimize or maximize")

    @cython.cfunc
    def _declaration(self, item: Item) -> cython.void:
        if self._take_word("array"):
            self._expect(ord("["))
            at, indices = self._at, self._value(0)
            if type(indices) is not Domain or (indices.size and (indices.lo != 1 or indices.hi != indices.size)):
                raise self.error(at, "an array's indices must be 1..n")
            self._expect(ord("]"))
            self._expect_word("of")
            item.length = indices.size
        item.kind = "variable" if self._take_word("var") else "parameter"
        item.is_set = self._take_word("set")
        if item.is_set:
            self._expect_word("of")
        at, values = self._at, None
        if self._take_word("bool"):
            item.is_bool, values = True, BOOLEAN
        elif self._take_word("float"):
            values = 0.0
        elif not self._take_word("int"):
            if self._kind == _END or self._kind == _NAME:
                raise self._unexpected("a declaration, a constraint or the solve item")
            values = self._value(0)
        self._expect(ord(":"))
        item.name, item.domain = self._word(), values
        if not self._take(_NAME):
            raise self._unexpected("a name")
        if type(values) is float:
            message = f"'{item.name}' is a float, and only integers are supported"
            raise self.error(item.start, message, "scale it to integers")
        if values is not None and type(values) is not Domain and type(values) is not OpenSet:
            raise self.error(at, "a type belongs here", "write bool, int, 1..5 or {1, 3}")
        self._annotate(item)
        if self._take(ord("=")):
            self._resolves = self._is_resolved = True
            item.value = self._value(0)
            self._resolves, item.is_resolved = False, self._is_resolved

    @cython.cfunc
    def _annotate(self, item: Item) -> cython.void:
        args: list
        while self._take(_COLONS):
            if self._kind != _NAME:
                self._value(0)
                continue
            item.is_introduced = item.is_introduced or self._is_word("var_is_introduced")
            item.is_output = item.is_output or self._is_word("output_var")
            defines: cython.bint = self._is_word("defines_var")
            is_output_array: cython.bint = self._is_word("output_array")
            args = None
            self._advance()
            if self._take(ord("(")):
                self._resolves = defines
                args = self._values(ord(")"), 0)
                self._resolves = False
            if defines and args and item.defines is None:
                item.defines = args[0]
            elif is_output_array and item.output_array is None:
                item.output_array = args or []

    @cython.cfunc
    def _values(self, closer: cython.int, depth: cython.int) -> list:
        if depth > self._most_nesting:
            raise over_limit("nesting", Place.at(self._name, self._text, self._at))
        values: list = []
        while not self._take(closer):
            values.append(self._value(depth + 1))
            if self._kind != closer:
                self._expect(ord(","))
        return values

    @cython.cfunc
    def _value(self, depth: cython.int):
        if self._kind == _NAME:
            return self._named(depth)
        if self._take(ord("[")):
            return self._values(ord("]"), depth)
        if self._take(_STRING):
            self._is_resolved = False
            return ""
        value = self._number_or_set(depth)
        if self._is_word("union"):
            return self._union(value, depth)
        return value

    @cython.cfunc
    def _named(self, depth: cython.int):
        word: str = self._word()
        at: cython.Py_ssize_t = self._at
        self._advance()
        if self._kind != ord("(") and self._kind != ord("["):
            if word == "true" or word == "false":
                return 1 if word == "true" else 0
            value = self._symbols.get(word) if self._resolves else None
            if value is not None:
                return value
        self._is_resolved = False
        if self._take(ord("(")):
            return Call(word, self._values(ord(")"), depth))
        if self._take(ord("[")):
            return Call("[]", [Identifier(word, at), *self._values(ord("]"), depth)])
        return math.inf if word == "infinity" else Identifier(word, at)

    @cython.cfunc
    def _number_or_set(self, depth: cython.int):
        if self._take(ord("{")):
            resolves: cython.bint = self._resolves
            self._resolves = False
            members = tuple(self._values(ord("}"), depth))
            self._resolves = resolves
            for member in members:
                if type(member) is not int:
                    self._is_resolved = False
                    return 0.0
            if members not in self._listed_sets:
                self._listed_sets[members] = Domain.of(members)
            return self._listed_sets[members]
        first = self._bound()
        if not self._take(_DOTS):
            return first
        ends = first, self._bound()
        if type(first) is int and type(ends[1]) is int:
            if ends not in self._ranges:
                self._ranges[ends] = Domain([ends])
            return self._ranges[ends]
        for end in ends:
            if type(end) is float and not math.isinf(end):
                return 0.0
        return Domain() if first == math.inf or ends[1] == -math.inf else OpenSet((ends,))

    @cython.cfunc
    def _bound(self):
        value = self._number
        if self._take(_NUMBER):
            if type(value) is not int:
                self._is_resolved = False
            return value
        is_negative: cython.bint = self._kind == ord("-")
        if (is_negative or self._kind == ord("+")) and self._text.startswith("infinity", self._end):
            self._advance()
        if not self._take_word("infinity"):
            raise self._unexpected("a value")
        self._is_resolved = self.is_standard = False
        return -math.inf if is_negative else math.inf

    @cython.cfunc
    def _union(self, first, depth: cython.int):
        self.is_standard = False
        parts: list = [first]
        while self._take_word("union"):
            parts.append(self._number_or_set(depth))
        kinds = set(map(type, parts))
        if not kinds <= {Domain, OpenSet}:
            self._is_resolved = False
            return 0.0
        intervals = tuple([interval for part in parts for interval in part.intervals])
        return OpenSet(intervals) if OpenSet in kinds else Domain(intervals)
