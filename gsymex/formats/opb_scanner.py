# cython: language_level=3, wraparound=False
"""The inner loop of the OPB reader: linear constraints in the competitions' own spelling."""

import cython

from gsymex.errors import Place
from gsymex.model.terms import Term
from gsymex.model.written import Statement

# Longer numbers are left to the general reader, so that these fit in 64 bits.
_MOST_DIGITS = cython.declare(cython.int, 18)
_EXCERPT = cython.declare(cython.int, 100)


@cython.cclass
class Scanner:
    """`code` is `text` with blanks for its comments. `term` makes a term from a weight, a negation and a name."""

    _name: str
    _text: str
    _code: str
    _term: object
    # By their words. Equal terms are one object.
    _terms: dict
    _at: cython.Py_ssize_t
    _number: cython.longlong
    _line: cython.Py_ssize_t
    _line_counted_to: cython.Py_ssize_t

    def __init__(self, name: str, text: str, code: str, term: object) -> None:
        self._name, self._text, self._code, self._term = name, text, code, term
        self._terms = {}
        self._line = 1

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
            self._at = at
            self._skip_blanks()
            start: cython.Py_ssize_t = self._at
            constraint = self._constraint()
            if constraint is None:
                break
            statements.append(Statement(self.place(start), (constraint,)))
            at = self._at
        return at

    @cython.cfunc
    def _constraint(self) -> object:
        terms = []
        while (relation := self._relation()) is None:
            term = self._weighted_literal()
            if term is None:
                return None
            terms.append(term)
        self._skip_blanks()
        if not self._integer():
            return None
        self._skip_blanks()
        return Term(relation, (Term("+", tuple(terms)), self._number)) if self._takes(";") else None

    @cython.cfunc
    def _weighted_literal(self) -> object:
        start: cython.Py_ssize_t = self._at
        if not self._integer() or not self._skip_blanks():
            return None
        weight: cython.longlong = self._number
        is_negated: cython.bint = self._takes("~")
        name_start: cython.Py_ssize_t = self._at
        if not self._takes("x") or not self._digits():
            return None
        end: cython.Py_ssize_t = self._at
        if not self._skip_blanks():
            return None
        words = self._code[start:end]
        term = self._terms.get(words)
        if term is None:
            term = self._terms[words] = self._term(weight, is_negated, self._code[name_start:end])
        return term

    @cython.cfunc
    def _relation(self) -> object:
        if self._takes("="):
            return "=="
        if self._takes(">"):
            return ">=" if self._takes("=") else ">"
        if self._takes("<"):
            return "<=" if self._takes("=") else "<"
        return None

    @cython.cfunc
    def _integer(self) -> cython.bint:
        is_negative: cython.bint = not self._takes("+") and self._takes("-")
        if not self._digits():
            return False
        if is_negative:
            self._number = -self._number
        return True

    @cython.cfunc
    def _digits(self) -> cython.bint:
        code = self._code
        start: cython.Py_ssize_t = self._at
        self._number = 0
        while self._at < len(code) and "0" <= code[self._at] <= "9":
            if self._at - start == _MOST_DIGITS:
                return False
            self._number = 10 * self._number + (cython.cast(cython.int, code[self._at]) - 48)
            self._at += 1
        return self._at > start

    @cython.cfunc
    def _takes(self, character: cython.Py_UCS4) -> cython.bint:
        is_there: cython.bint = self._at < len(self._code) and self._code[self._at] == character
        self._at += is_there
        return is_there

    @cython.cfunc
    def _skip_blanks(self) -> cython.bint:
        start: cython.Py_ssize_t = self._at
        while self._at < len(self._code) and self._code[self._at] in " \n\t":
            self._at += 1
        return self._at > start
