"""Reads OPB: the competitions' format, and the dialects with named variables, labels and stars."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gsymex.errors import InputError, Place, UnsupportedFormat
from gsymex.formats.opb_scanner import Scanner
from gsymex.formats.projection_comments import read_projection
from gsymex.limits import check_limit, limit
from gsymex.model.domain import BOOLEAN
from gsymex.model.terms import Operand, Term, variable
from gsymex.model.written import Declaration, Dialect, Objective, Statement, Written, numbered_booleans
from gsymex.numerals import integer

_QUOTED = r'"[^"\n]++"'
_NAME = rf"(?:[^\W\d](?:[\w.\[\]]|(?<=\w),(?=\w))*+|{_QUOTED})"
_NOT = "[~\u223c\u02dc]"
# A quoted name is matched too, so that no comment starts inside one.
_COMMENT = re.compile(rf"(?:^|(?<=;))[^\S\n]*+(\*.*)|{_QUOTED}", re.MULTILINE)
_HEADER = re.compile(r"\*[^\S\n]*+(?:#(?:variable|constraint)[^\S\n]*+=).*")
_FIELD = re.compile(r"#(variable|constraint)\s*+=\s*+([0-9]++(?![.,]?\w|\s++[-+]?[0-9]))?")
_LABEL = re.compile(rf"\s*+(?:({_NAME})\s*:|@\S+)?\s*+")
# 1e6 is no coefficient 1 on a variable e6.
_TERM = re.compile(rf"([-+]?)\s*+((?:[0-9]++(?![eE][-+]?[0-9]))?+)((?:\s*+\*?\s*+{_NOT}?\s*+{_NAME})++)\s*+")
_LITERAL = re.compile(rf"({_NOT}?)\s*({_NAME})")
_BOUND = re.compile(r"(>=|<=|!=|==?|>|<|≥|≤|≠)\s*([-+]?)\s*([0-9]+)\s*")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")
_RELATIONS = {"=": "==", "≥": ">=", "≤": "<=", "≠": "!="}
_DIRECTIONS = {"min": False, "minimize": False, "max": True, "maximize": True}
_RESERVED = frozenset([*_DIRECTIONS, "soft"])


def read_opb(name: str, text: str) -> Written:
    return _Reader(name, text).written()


def _weighted(weight: int, term: Term) -> Term:
    return term if weight == 1 else Term("*", (weight, term))


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._text = text
        self._comments: list[int] = []
        # Most files have their comments at the top, and searching the rest for them is slow.
        end = text.find("\n", text.rfind("*") + 1) + 1 or len(text)
        self._code = _COMMENT.sub(self._blanked, text[:end]) + text[end:]
        # Each variable's term gets its number at the end, when all names are known.
        self._variables: dict[str, Term] = {}
        self._quoted: set[str] = set()
        self._scanner = Scanner(name, text, self._code, self._variables, _RESERVED)

    def _blanked(self, match: re.Match[str]) -> str:
        """Comments become blanks, so that positions stay true."""
        if match[1] is None:
            return match[0]
        self._comments.append(match.start(1))
        return " " * len(match[0])

    def _header(self) -> tuple[Place, dict[str, int]]:
        """Its numbers of variables and constraints. Its other fields only help a solver to choose its types."""
        header = next(filter(None, (_HEADER.match(self._text, start) for start in self._comments)), None)
        if not header:
            return Place(self._name), {}
        fields = {}
        for field in _FIELD.finditer(self._text, *header.span()):
            if field[2] is None or field[1] in fields:
                place = Place.at(self._name, self._text, field.start())
                hint = "write '* #variable= 5 #constraint= 3'"
                raise InputError(f"the header needs just one whole number for '#{field[1]}='", place, hint)
            fields[field[1]] = integer(field[2])
        return Place.at(self._name, self._text, header.start()), fields

    def written(self) -> Written:
        place, header = self._header()
        declared = header.get("variable", 0)
        check_limit("variables", declared, place)
        check_limit("constraints", header.get("constraint", 0), place)
        statements: list[Statement] = []
        objective = None
        for item in self._read(statements):
            if objective:
                raise InputError(f"there is already an objective, on line {objective.place.line}", item.place)
            objective = item
        if not header and not statements and not objective:
            raise InputError("there is neither a header nor a constraint", place, "is this the right file?")
        declarations = self._declare(declared)
        count = declarations[-1].variables.stop if declarations else 0
        warnings = []
        promised = header.get("variable", count), header.get("constraint", len(statements))
        if promised != (count, len(statements)):
            promise = f"{promised[0]} variables and {promised[1]} constraints"
            warnings.append(f"{place}: the header promises {promise}; there are {count} and {len(statements)}")
        names = {declared.name: declared.first for declared in declarations if not declared.axes}
        projection = read_projection(self._name, self._text, self._comments, count, names)
        return Written(
            declarations,
            tuple(statements),
            objective,
            warnings=(*warnings, *projection.warnings),
            format="opb",
            projection=projection.variables,
            dialect=Dialect(projection.keywords, frozenset(self._quoted)),
        )

    def _declare(self, declared: int) -> tuple[Declaration, ...]:
        if all(map(_NUMBERED.fullmatch, self._variables)):
            for name, term in self._variables.items():
                term.data = int(name[1:]) - 1
            count = max([declared, *(term.data + 1 for term in self._variables.values())])
            check_limit("variables", count, Place(self._name))
            return numbered_booleans(count)
        check_limit("variables", len(self._variables), Place(self._name))
        names = sorted(self._variables, key=lambda name: re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name))
        for number, name in enumerate(names):
            self._variables[name].data = number
        return tuple(Declaration(name, (), BOOLEAN, number) for number, name in enumerate(names))

    def _read(self, statements: list[Statement]) -> Iterator[Objective]:
        """Appends the constraints, and gives the objectives."""
        code, at = self._code, 0
        while (label := _LABEL.match(code, self._after_plain(at, statements))) and (at := label.end()) < len(code):
            if code[at] == ";" and not label[1]:
                at += 1
                continue
            place = self._scanner.place(label.start(1) if label[1] else at)
            word = (label[1] or "").lower()
            if word == "soft" or code[at] == "[":
                hint = "add a variable for each to 'min:'"
                raise UnsupportedFormat("WBO (soft constraints) is not supported", place, hint)
            total, at = self._sum(at)
            bound = _BOUND.match(code, at)
            if not bound and word in ("models", "preserved"):
                hint = "use 'count' or 'solve --all', and project with a line such as '* ind 1 2 0'"
                raise UnsupportedFormat(f"the '{word}:' line is not supported", place, hint)
            if not bound and word not in _DIRECTIONS:
                raise self._error(
                    at, "a term or a bound belongs here", "write '+2 x1 -1 ~x2 >= 1 ;', with whole numbers"
                )
            if bound and word in _DIRECTIONS:
                raise InputError("the objective runs into a constraint", place, "end it with ';'")
            at = bound.end() if bound else at
            if not code.startswith(";", at):
                raise self._error(at, "';' belongs here", "end each constraint with ';', and use whole numbers")
            at += 1
            if bound:
                relation = _RELATIONS.get(bound[1], bound[1])
                statements.append(Statement(place, (Term(relation, (total, integer(bound[2] + bound[3]))),)))
            else:
                yield Objective(place, total, _DIRECTIONS[word])
        if label and label[0].strip():
            raise self._error(label.end(), "the file ends after a label", "it may be cut short")

    def _after_plain(self, at: int, statements: list[Statement]) -> int:
        at = self._scanner.scan(at, statements, limit("constraints"))
        if statements:
            check_limit("constraints", len(statements), statements[-1].place)
        return at

    def _sum(self, at: int) -> tuple[Term, int]:
        terms: list[Operand] = []
        while match := _TERM.match(self._code, at := self._scanner.scan_terms(at, terms)):
            sign, digits, names = match.groups()
            factors = [self._literal(*literal) for literal in _LITERAL.findall(names)]
            product = factors[0] if len(factors) == 1 else Term("*", tuple(factors))
            terms.append(_weighted(integer(sign + (digits or "1")), product))
            at = match.end()
        return Term("+", tuple(terms)), at

    def _literal(self, tilde: str, name: str) -> Term:
        if name[0] == '"':
            self._quoted.add(name := name[1:-1])
        term = self._variables.get(name) or self._variables.setdefault(name, variable(-1))
        return Term("!", (term,)) if tilde else term

    def _error(self, at: int, message: str, hint: str) -> InputError:
        if "\n" in self._code[(before := len(self._code[:at].rstrip())) : at] and message.startswith("';'"):
            at = before
        return InputError(message, Place.at(self._name, self._text, at), hint)
