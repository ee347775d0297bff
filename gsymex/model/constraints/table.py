"""table: the values equal one of the rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import ClassVar

from gsymex.model.conditions import among, takes
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Expr, Pool, by_id, possible_values
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import InTable, Shape
from gsymex.model.signature import Kind, Mismatch


class Table(Global):
    """The values equal one of the rows."""

    __slots__ = ()
    name = "table"
    signature: ClassVar = {"x": Kind.LABELS, "rows": Kind.ROWS}

    @staticmethod
    def holds(x: Sequence[int], rows: Sequence[tuple[int, ...]]) -> bool:
        return tuple(x) in rows

    @staticmethod
    def check(x: Sequence[object], rows: Sequence[Sequence[int]]) -> None:
        if set(map(len, rows)) - {len(x)}:
            raise Mismatch(f"the table needs rows of {len(x)} integers, one for each item of the list")

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr], rows: Sequence[Sequence[int]]) -> Expr:
        column_of = {expr: column for column, expr in enumerate(x)}
        args = by_id(expr for expr in column_of if not isinstance(expr, Const))
        columns = tuple((possible_values(expr), column_of[expr]) for expr in x), tuple(map(column_of.__getitem__, args))
        # Many constraints may share one long table. The entry holds on to the rows, which keeps their identity theirs.
        key = cls, id(rows), columns
        if key not in pool.remembered:
            pool.remembered[key] = rows, _fitting(rows, *columns)
        kept = pool.remembered[key][1]
        if not kept or not args:
            return pool.const(bool(kept))
        if len(args) == 1:
            return among(pool, args[0], Domain.of([value for (value,) in kept]))
        return cls.make(pool, args, kept)

    @property
    def rows(self) -> Sequence[Sequence[int]]:
        rows: Sequence[Sequence[int]] = self.data[1]
        return rows

    def shape(self) -> Shape:
        return InTable(self.args, self.rows)

    def definition(self, pool: Pool) -> Expr:
        cells = [
            {value: takes(pool, arg, value) for value in set(column)} for arg, column in zip(self.args, zip(*self.rows))
        ]
        return disjunction(pool, (conjunction(pool, map(dict.__getitem__, cells, row)) for row in self.rows))


def _fitting(
    rows: Sequence[Sequence[int]], columns: Sequence[tuple[Domain, int]], kept: Sequence[int]
) -> list[tuple[int, ...]]:
    """The kept columns, in order and without repeats, of the rows in which each column fits its domain and its twin."""
    for column, (domain, twin) in enumerate(columns):
        refused = {value for value in set(map(itemgetter(column), rows)) if value not in domain}
        if refused or twin != column:
            rows = [row for row in rows if row[column] == row[twin] and row[column] not in refused]
    if len(kept) < 2:
        return sorted({tuple([row[column] for column in kept]) for row in rows})
    return sorted(dict.fromkeys(map(itemgetter(*kept), rows)))


def table_cells(exprs: Iterable[Expr]) -> int:
    """How many cells the tables among them have."""
    return sum(len(expr.args) * len(expr.rows) for expr in exprs if isinstance(expr, Table))
