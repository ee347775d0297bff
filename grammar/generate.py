"""Has Lark build the LALR(1) tables of each grammar, and writes them beside it.

Run `python -m gsymex.grammar.generate` after changing a grammar. The tables are kept, since building them takes
longer than solving a small model. `gsymex/formats/gs/parser.py` runs them.
"""

from __future__ import annotations

import json
import re
from itertools import groupby
from pathlib import Path
from typing import Any

from lark import Lark
from lark.grammar import Rule
from lark.lexer import TerminalDef

GRAMMARS = sorted(Path(__file__).parent.glob("*.lark"))


def lark_parser(grammar: Path) -> Lark:
    return Lark(grammar.read_text(encoding="utf-8"), parser="lalr", lexer="basic")


def tables_text(grammar: Path) -> str:
    """JSON with a line for each terminal, rule and state. It depends on the grammar alone."""
    lark = lark_parser(grammar)
    tables = {"terminals": _terminals(lark), "rules": list(map(_rule, lark.rules)), "states": _states(lark)}
    parts = (
        f'"{name}": [\n' + ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows) + "\n]"
        for name, rows in tables.items()
    )
    return "{" + ",\n".join(parts) + "}\n"


def _terminals(lark: Lark) -> list[dict[str, Any]]:
    """The patterns in the order in which Lark's lexer tries them. `words` names the terminal for particular matches.

    Keywords are words of the pattern that matches them. Neighbouring fixed strings share one, which is quicker.
    """
    ordered = sorted(lark.terminals, key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value), t.name))
    strings = [terminal for terminal in ordered if terminal.pattern.type == "str"]

    def keywords(terminal: TerminalDef) -> dict[str, str]:
        rivals = [string for string in strings if string.priority == terminal.priority and terminal not in strings]
        return {r.pattern.value: r.name for r in rivals if re.fullmatch(terminal.pattern.to_regexp(), r.pattern.value)}

    every_keyword = {name for terminal in ordered for name in keywords(terminal).values()}
    rows: list[dict[str, Any]] = []
    for are_strings, run in groupby((t for t in ordered if t.name not in every_keyword), strings.__contains__):
        if are_strings:
            words = {terminal.pattern.value: terminal.name for terminal in run}
            pattern = "|".join(map(re.escape, words))
            rows.append({"name": next(iter(words.values())), "pattern": pattern, "words": words})
        else:
            rows += ({"name": t.name, "pattern": t.pattern.to_regexp(), "words": keywords(t)} for t in run)
    return [row | {"is_ignored": row["name"] in lark.ignore_tokens} for row in rows]


def _rule(rule: Rule) -> dict[str, Any]:
    """`children` has a letter for each symbol, to keep, drop or splice it in, and an n for each absent [option]."""
    letters = []
    for symbol in rule.expansion:
        if symbol.is_term:
            letters.append("d" if symbol.filter_out and not rule.options.keep_all_tokens else "k")  # type: ignore[attr-defined]
        else:
            letters.append("s" if symbol.name.startswith("_") else "k")
    present = iter(letters)
    children = ["n" if is_absent else next(present) for is_absent in rule.options.empty_indices] or letters
    return {
        "symbol": str(rule.origin.name),
        "node": str(rule.alias or rule.origin.name),
        "children": "".join(children),
        "inlines_single": rule.options.expand1 and not rule.alias,
    }


def _states(lark: Lark) -> list[dict[str, int]]:
    """For each state and symbol, the state to shift to, or -1 - k to reduce by rule k. 0 starts, and 1 accepts."""
    automaton = lark.parse_interactive("").parser_state.parse_conf
    # Lark's own numbers differ from run to run.
    states, rows = [automaton.start_state, automaton.end_state], []
    for state in states:
        row = {}
        for symbol, (_, target) in sorted(automaton.states[state].items()):
            if not isinstance(target, Rule) and target not in states:
                states.append(target)
            row[str(symbol)] = -1 - lark.rules.index(target) if isinstance(target, Rule) else states.index(target)
        rows.append(row)
    return rows


if __name__ == "__main__":
    for path in GRAMMARS:
        path.with_suffix(".json").write_text(tables_text(path), encoding="utf-8")
