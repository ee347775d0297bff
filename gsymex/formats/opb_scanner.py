# cython: language_level=3, wraparound=False
"""The inner loop of the OPB reader: linear terms and constraints with ASCII names. It leaves all else unread."""

import cython

from gsymex.budgets import give_way
from gsymex.errors import Place
from gsymex.model.terms import Term
from gsymex.model.written import Statement

# Longer numbers are left to the general reader, so that these fit in 64 bits.
_MOST_DIGITS = cython.declare(cython.int, 18)
_EXCERPT = cython.declare(cython.int, 100)
_TERMS_BETWEEN_PAUSES = cython.declare(cython.size_t, 4096)


@cython.final
@cython.cclass
class Scanner:
    """`code` is `text` with blanks for its comments. `variables` gets a term for each name."""

    _name: str
    _text: str
    _code: str
    _variables: dict
    _reserved: object
    # By their words. Equal terms are one object.
    _terms: dict
    _at: cython.Py_ssize_t
    # The character there, or 0 at the end.
    _next: cython.Py_UCS4
    _number: cython.longlong
    _line: cython.Py_ssize_t
    _line_counted_to: cython.Py_ssize_t
    _term_count: cython.size_t

    def __init__(self, name: str, text: str, code: str, variables: dict, reserved: object) -> None:
        """The `reserved` words, in any case, are no labels."""
        self._name, self._text, self._code, self._variables, self._reserved = name, text, code, variables, reserved
        self._terms = {}
        self._line = 1

    @cython.ccall
    def place(self, at: cython.Py_ssize_t) -> object:
        """For ascending positions, without counting the lines anew."""
        text = self._text
        while self._line_counted_to < at:
            self._line += text[self._line_counted_to] == "\n"
            self._line_counted_to += 1
        end: cython.Py_ssize_t = at
        while end < len(text) and end < at + _EXCERPT and text[end] != "\n":
            end += 1
        return tuple.__new__(Place, (self._name, self._line, 1, text[at:end]))

    def scan(self, at: cython.Py_ssize_t, statements: list, most: object) -> int:
        """Appends statements until one is spelt otherwise, or there are more than `most`. Gives where it stopped."""
        while len(statements) <= most:
            self._go_to(at)
            start: cython.Py_ssize_t = self._skip_label()
            constraint = self._constraint() if start >= 0 else None
            if constraint is None:
                break
            statements.append(tuple.__new__(Statement, (self.place(start), (constraint,), (), "")))
            at = self._at
        return at

    def scan_terms(self, at: cython.Py_ssize_t, terms: list) -> int:
        """Appends terms until one is spelt otherwise. Gives where it stopped."""
        self._go_to(at)
        while (term := self._weighted_literal()) is not None:
            terms.append(term)
            at = self._at
        return at

    @cython.cfunc
    def _skip_label(self) -> cython.Py_ssize_t:
        """Gives where the statement starts, or -1 for a reserved word."""
        self._skip_blanks()
        start: cython.Py_ssize_t = self._at
        if self._takes("@"):
            while "!" <= self._next <= "~":
                self._step()
            return self._at if self._at > start + 1 and self._skip_blanks() and self._next else -1
        if self._skip_name():
            end: cython.Py_ssize_t = self._at
            self._skip_blanks()
            if not self._takes(":"):
                self._go_to(start)
            elif self._code[start:end].lower() in self._reserved:
                return -1
            self._skip_blanks()
        return start

    @cython.cfunc
    def _constraint(self) -> object:
        terms = []
        while (relation := self._relation()) is None:
            term = self._weighted_literal()
            if term is None:
                return None
            terms.append(term)
        self._skip_blanks()
        is_negative: cython.bint = self._is_negative()
        if not self._digits():
            return None
        self._skip_blanks()
        bound: cython.longlong = -self._number if is_negative else self._number
        return Term(relation, (Term("+", tuple(terms)), bound)) if self._takes(";") else None

    @cython.cfunc
    def _weighted_literal(self) -> object:
        self._term_count += 1
        if self._term_count % _TERMS_BETWEEN_PAUSES == 0:
            give_way()
        start: cython.Py_ssize_t = self._at
        weight: cython.longlong = -1 if self._is_negative() else 1
        if "0" <= self._next <= "9":
            if not self._digits() or not (self._skip_blanks() or self._next == "*"):
                return None
            weight *= self._number
            self._takes("*")
            self._skip_blanks()
        is_negated: cython.bint = self._takes("~")
        name_start: cython.Py_ssize_t = self._at
        if not self._skip_name():
            return None
        end: cython.Py_ssize_t = self._at
        self._skip_blanks()
        # Anything else may be more of the name, or another factor.
        if not (self._next in "+-<>=;" or "0" <= self._next <= "9"):
            return None
        if weight == 1 and not is_negated:
            return self._variable(self._code[name_start:end])
        words = self._code[start:end]
        term = self._terms.get(words)
        if term is None:
            term = self._variable(self._code[name_start:end])
            term = Term("!", (term,)) if is_negated else term
            term = self._terms[words] = term if weight == 1 else Term("*", (weight, term))
        return term

    @cython.cfunc
    def _variable(self, name: str) -> object:
        term = self._variables.get(name)
        if term is None:
            term = self._variables[name] = Term("var", (), -1)
        return term

    @cython.cfunc
    def _relation(self) -> object:
        if self._takes("="):
            self._takes("=")
            return "=="
        if self._takes(">"):
            return ">=" if self._takes("=") else ">"
        if self._takes("<"):
            return "<=" if self._takes("=") else "<"
        return None

    @cython.cfunc
    def _is_negative(self) -> cython.bint:
        """Reads a sign, if there is one."""
        is_negative: cython.bint = not self._takes("+") and self._takes("-")
        self._skip_blanks()
        return is_negative

    @cython.cfunc
    def _digits(self) -> cython.bint:
        start: cython.Py_ssize_t = self._at
        self._number = 0
        while "0" <= self._next <= "9":
            if self._at - start == _MOST_DIGITS:
                return False
            self._number = 10 * self._number + (cython.cast(cython.int, self._next) - 48)
            self._step()
        return self._at > start

    @cython.cfunc
    def _skip_name(self) -> cython.bint:
        start: cython.Py_ssize_t = self._at
        while _starts_a_name(self._next) or (self._at > start and ("0" <= self._next <= "9" or self._next in ".[]")):
            self._step()
        return self._at > start

    @cython.cfunc
    def _takes(self, character: cython.Py_UCS4) -> cython.bint:
        if self._next != character:
            return False
        self._step()
        return True

    @cython.cfunc
    def _skip_blanks(self) -> cython.bint:
        start: cython.Py_ssize_t = self._at
        while self._next in " \n\t\r":
            self._step()
        return self._at > start

    @cython.cfunc
    @cython.inline
    def _step(self) -> cython.void:
        self._go_to(self._at + 1)

    @cython.cfunc
    @cython.inline
    def _go_to(self, at: cython.Py_ssize_t) -> cython.void:
        self._at, self._next = at, self._code[at] if at < len(self._code) else "\0"


@cython.cfunc
@cython.inline
def _starts_a_name(character: cython.Py_UCS4) -> cython.bint:
    return "a" <= character <= "z" or "A" <= character <= "Z" or character == "_"
