"""A model compiled for another solver, and the way back from that solver's answer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gsymex.backends.options import Encodings
from gsymex.backends.sat.encoding import variable_map
from gsymex.backends.sat.encoding.encoder import Encoder
from gsymex.backends.sat.encoding.formula import Formula, Weighted, formula_lines
from gsymex.breaking.plain_clauses import split_plain
from gsymex.budgets import Deadline
from gsymex.errors import InputError, SolverError
from gsymex.formats.files import Path, write_text
from gsymex.formats.gs.writer import gs_lines
from gsymex.formats.projection_comments import projection_lines
from gsymex.model.evaluator import violation
from gsymex.model.model import Model
from gsymex.model.terms import Term
from gsymex.model.written import Solution
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.picklable import Picklable

TARGETS = ("cnf", "opb", "gs", "fzn", "mzn")


class Encoded:
    """What is still needed of an encoder when it is done, and all that a pickle keeps of it."""

    def __init__(self, formula: Formula, spellings: list[Weighted]) -> None:
        self.formula = formula
        self._spellings = spellings

    def variable_map(self) -> list[Weighted]:
        return self._spellings


class Compiled(Picklable):
    """A model with its symmetry breaking, as CNF, OPB, .gs or FlatZinc. Get one from `gsymex.compile`."""

    def __init__(self, model: Model, predicates: Sequence[Term], to: str, encodings: Encodings, notes: Notes) -> None:
        self._model = model
        self._written = model.written
        self._to = to
        self._predicates = predicates
        self._encoder: Encoder | Encoded | None = None
        if to in ("cnf", "opb"):
            self._encoder = _encoded(model, predicates, to, encodings)
            if self._encoder.formula.has_wide_numbers:
                notes.warn("the file needs numbers beyond 32 bits, which some solvers refuse; CNF has none")
        if to == "cnf" and model.cost:
            notes.warn("CNF has no objective, so the file asks for any solution; OPB keeps the objective")
        if model.written.is_cnf_or_opb and model.written.projection is not None:
            if not self._encoder:
                notes.warn(
                    f"the projection is left out of a .{to} file, where every variable counts; CNF and OPB keep it"
                )
            elif predicates:
                notes.inform(
                    "the file keeps every class of projected solutions, but a counter will find fewer solutions"
                )
        elif to == "gs" and model.hidden:
            notes.warn("a .gs file has no projection, so its helper variables count too; FlatZinc keeps them apart")
        self.notes = tuple(notes)

    def __repr__(self) -> str:
        return f"<Compiled to {self._to}, from a model of {counted(len(self._written.domains), 'variable')}>"

    @staticmethod
    def _of_formula(model: Model, formula: Formula, notes: Notes) -> Compiled:
        """A CNF file whose clauses are settled already, as a proof leads to just these."""
        compiled = Compiled(model, [], "cnf", Encodings(), notes)
        assert compiled._encoder is not None
        compiled._encoder.formula = formula
        return compiled

    def lines(self) -> Iterator[str]:
        """The file's text, in pieces that end with a line break. For CNF and OPB, each is one line."""
        if self._encoder is None:
            return self._pieces()
        return (f"{line}\n" for piece in self._pieces() for line in piece.split("\n")[:-1])

    def _pieces(self) -> Iterator[str]:
        """Thousands of clauses at a time, which is quicker to write."""
        if self._encoder:
            comments = variable_map.comments(self._written, self._encoder.variable_map)
            return formula_lines(self._encoder.formula, comments, directives=projection_lines(self._written, self._to))
        if self._to == "gs":
            return gs_lines(self._written, self._predicates)
        from gsymex.formats.flatzinc.writer import flatzinc_lines

        return flatzinc_lines(self._model, self._predicates)

    def write(self, path: Path) -> None:
        """The file appears whole or not at all."""
        write_text(path, self._pieces())

    def decode(self, literals: Iterable[int]) -> Solution:
        """The checked solution for a solver's assignment. Variables that it leaves out count as false."""
        if self._encoder is None:
            raise InputError(f"a model compiled to .{self._to} has no literals to decode", hint="compile to cnf or opb")
        values = variable_map.decode(self._encoder.variable_map(), set(literals))
        if problem := violation(self._written, [values]):
            raise SolverError(f"the assignment does not check: {problem}")
        return self._written.solution(values)


def _encoded(model: Model, predicates: Sequence[Term], to: str, encodings: Encodings) -> Encoder:
    plain, others = split_plain(predicates, model)
    broken = model.constrained(others) if others else model
    encoder = Encoder(broken, to == "opb", encodings, Deadline(), keeps_bulk=to == "cnf")
    literal_of = encoder.literals_of_bits() if plain else []
    for numbers, length in plain:
        literals = list(map(literal_of.__getitem__, numbers))
        if length:
            encoder.gates.lex_at_most(literals[:length], literals[length:])
        else:
            encoder.add_clause(literals)
    return encoder
