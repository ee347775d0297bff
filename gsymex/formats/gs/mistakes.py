"""Guesses from the words around a syntax error what was meant. Where in doubt, it says nothing."""

from __future__ import annotations

import re
from bisect import bisect_right

from gsymex.formats.gs.habits import OPENERS, SPELLINGS, STRAYS, WITH_GENERATORS, nearest
from gsymex.formats.gs.words import KEYWORDS, NAME, TYPE, is_name, split

_STATEMENT_WORDS = ("bool", "int", "param", "set", "def", "forall", "exists", "minimize", "maximize")
_DECLARING = ("param", "set", "def")
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_LONGEST_STATEMENT = 200
_WHERE = "a condition follows 'where', as in 'i, j in S where i < j'"

# Over a statement's outline up to the offending word, in which N is a name, 0 a number and T a type.
_GENERATORS = r"\( (?:N , )*N in [^()]*(?:\([^()]*\)[^()]*)*"
_PATTERNS = {
    r"^T :": "declare a constant as 'param n = 8;', and a variable as 'int x in 1..9;' or 'bool b;'",
    r"^T \[": "the indices follow the name, as in 'int x[1..n] in 1..9;'",
    r"^(?:param|set) (?:T|:)": "write 'param n = 8;' or 'set S = 1..n;', without a type or a colon",
    r"^set N T$": "write 'set S = 1..n;', without a type or a colon",
    r"[-+] \{$": "write union(A, B) or diff(A, B) for sets",
    r"exists .*\) \{$": "only a forall takes a block; join the conditions with '&&'",
    r"\bforall .*\) \{$": "only a forall that starts a statement takes a block; join the conditions with '&&'",
    r"(?:^|&& |\|\| |-> )\{$": "no condition starts with a brace; put a set on the right of '==' or 'in'",
    r"^set N (?:\[|;|,)": "a set is declared with its members, as in 'set S = 1..n;'",
    r"^(?:param|set) N (?:\[[^]]*\] )?(?:==|:|in)$": "give its value with '='",
    r"^T [^=]* =$": "a variable takes 'in' and a domain; 'param' declares a constant, and 'def' names an expression",
    r"^(?:T|param) [^=]*\] \[$": "put all axes in one pair of brackets, as in x[1..n, 1..m]",
    r"\[ (?:[^][]* , )?\*$": "write '..' for all of an axis, as in x[i, ..]",
    r"(?:forall|exists) \( \($": "write 'i, j in S' for all pairs, or '{i, j} in subsets(S, 2)'",
    r"N in 0 :$": "write a range as 1..n",
    r"^T [^?]*N (?:\[[^]]*\] )?:$": "write 'in' before the domain",
    r"\[ \|$": "write a table as [[0, 1], [1, 0]]",
    r"(?:forall|exists|sum) N$": "the generators go in brackets, as in 'forall (i in 1..n) ...'",
    r"(?:forall|exists) \( (?:\[|N \))$": "write generators and a body, as in 'forall (i in S) b[i]'",
    r"sum \( (?:N , )+N \)$": "sum takes one list, as in sum([x, y])",
    r"(?:forall|exists|sum) \( (?:N , )*N (?:=|:)$": "write 'in', as in (i in 1..n)",
    rf"(?:forall|exists|sum) {_GENERATORS}\) :$": "drop the colon; several constraints go in braces",
}


class Mistake:
    """`expected` holds the terminals of the grammar that could stand at the offset."""

    def __init__(self, text: str, offset: int, expected: set[str]) -> None:
        self._text, self._offset, self._expected = text, offset, expected
        end = text.find("\n", offset)
        self._words, self._starts = split(text if end < 0 else text[:end])
        self._at = at = max(bisect_right(self._starts, offset) - 1, 0)
        first = at
        while first and not self._ends_statement(first - 1):
            first -= 1
        self._first = first
        self._word = self._words[at]
        self._previous = self._words[at - 1] if at > first else ""
        self._statement = self._words[first : at + 1]
        # After min(...) or max(...), either an operator or a body may come.
        self._needs_operand = "NUMBER" in expected and "PLUS" not in expected

    def _ends_statement(self, at: int) -> bool:
        word, before = self._words[at], self._words[at - 1]
        return word == ";" or (word == "{" and before == ")") or (word == "}" and before in (";", "}"))

    def _is_declared(self, name: str) -> bool:
        opener = ""
        for word in self._words[: self._first]:
            opener = "" if word == ";" else opener or word
            if word == name != opener and (opener in _DECLARING or TYPE.fullmatch(opener)):
                return True
        return False

    def _is_on_a_new_line(self) -> bool:
        return self._at > 0 and "\n" in self._text[self._starts[self._at - 1] : self._offset]

    def hint(self) -> str:
        guesses = self._by_opener, self._by_comment, self._by_outline, self._by_generator, self._by_word
        for guess in (*guesses, self._by_grammar):
            if hint := guess():
                return hint
        return ""

    def _by_opener(self) -> str:
        opener, *rest = self._statement
        if not rest or self._is_declared(opener):
            return ""
        if opener in OPENERS and rest[0] != "=":
            return OPENERS[opener]
        if opener == "def" and "=" not in rest[:-1] and rest[0] not in KEYWORDS and not TYPE.fullmatch(rest[0]):
            is_placed = "TYPE" in self._expected or len(rest) > 1 or not is_name(rest[0])
            return "write 'def name(a, b) = EXPRESSION;', without types" if is_placed else ""
        if rest == ["="] and is_name(opener):
            return f"declare a constant as 'param {opener} = 8;', or write '==' to compare"
        is_misspelt = len(rest) == 1 and is_name(opener) and is_name(rest[0]) and rest[0] not in (*SPELLINGS, *STRAYS)
        return nearest(opener, _STATEMENT_WORDS) if is_misspelt else ""

    def _by_comment(self) -> str:
        is_unknown = is_name(self._previous) and self._words.index(self._previous) == self._at - 1
        if self._statement == ["%"] or (self._statement[-3:-2] == ["%"] and is_unknown):
            return "a comment starts with '//'"
        end = self._starts[self._at - 1] + len(self._words[self._at - 1]) if self._at else 0
        after = self._text[end : end + _LONGEST_STATEMENT].partition("\n")[0]
        is_division = self._previous and re.match(r"\s*//\s*(?:\w+|\(.*\))\s*(?:[-+*/%=<>!)\]].*)?;\s*$", after)
        return "'//' starts a comment; divide with '/'" if is_division else ""

    def _by_outline(self) -> str:
        if len(self._statement) > _LONGEST_STATEMENT:
            return ""
        outline = " ".join(
            "N" if is_name(word) else "T" if TYPE.fullmatch(word) else "0" if word.isdigit() else word
            for word in self._statement
        )
        for pattern, hint in _PATTERNS.items():
            if re.search(pattern, outline):
                return hint
        call = re.search(rf"N {_GENERATORS}\) \S+$", outline)
        if call and "PLUS" in self._expected and not self._is_on_a_new_line():
            name = self._statement[outline[: call.start()].count(" ")]
            otherwise = f"only sum, min and max take generators; write {name}([E | i in S])"
            return WITH_GENERATORS.get(name) or nearest(name, ["forall", "exists", "sum"]) or otherwise
        return ""

    def _by_generator(self) -> str:
        """Generators as they are written on paper."""
        word, expected, opener = self._word, self._expected, self._open_bracket()
        if word in _COMPARISONS and "_IN" in expected and not expected & {"PLUS", "SEMICOLON"}:
            return _WHERE if opener == "(" else "write {i | i in S where i > 1}, or [x[i] | i in S where i > 1]"
        if word not in ("|", ":") or opener != "(" or self._needs_operand:
            return ""
        at = self._open_brackets()[-1]
        head, inside = self._statement[at - 1] if at else "", self._statement[at + 1 :]
        if "WHERE" in expected and "in" in inside:
            return _WHERE
        counter, after = [*self._words[self._at + 1 : self._at + 3], ""][:2]
        is_bound = is_name(counter) and after in ("in", ",") and not self._is_declared(counter)
        if is_bound and (head == "sum" or is_name(head)):
            return f"a list goes in square brackets, as in {head}([E | i in S])"
        return ""

    def _by_word(self) -> str:
        word, previous, opener = self._word, self._previous, self._open_bracket()
        if word in ("not", "!") and self._words[self._at + 1] == "in":
            return "write !(x in S) for 'x not in S'"
        if word == "|" and self._needs_operand and opener not in ("[", "{"):
            return "write abs(E) for |E|, and card(S) for the size of a set"
        if word == "\\" and not re.match(r"/\\|.\\/", self._text[self._offset - 1 : self._offset + 2], re.DOTALL):
            return "write diff(A, B) for 'A \\ B'; a statement may go on in the next line without it"
        if previous in ("not", "if", "let") and not self._is_declared(previous) and "PLUS" in self._expected:
            return "write '!' for 'not'" if previous == "not" else OPENERS[previous]
        if word == "if":
            is_filter = opener and "WHERE" in self._expected
            return "write 'where' for 'if'" if is_filter else "write 'c ? a : b' for 'a if c else b'"
        if word == ":" and opener == "index" and not self._text.startswith("::", self._offset):
            return "write x[2..5] for a slice, which includes both ends, and x[i, ..] for all of an axis"
        if word in ("|", "&") and previous == "}":
            return "write union(A, B), intersect(A, B) or diff(A, B) for sets"
        if word in ("]", ",") and previous == "," and opener == "index":
            return "an index belongs here, or '..' for all of an axis"
        if word == "=" and "COMPARE" not in self._expected and previous not in ("+", "-", "*", "==", "<"):
            return "comparisons do not chain: write a == b && b == c" if "SEMICOLON" in self._expected else ""
        for theirs in sorted([*STRAYS, *SPELLINGS], key=len, reverse=True):
            starts = range(max(0, self._offset - len(theirs) + 1), self._offset + 1)
            if theirs.isalpha():
                is_here = word == theirs and not self._is_declared(word)
            else:
                is_here = any(self._text.startswith(theirs, start) for start in starts)
            if is_here and (theirs != "|" or opener not in ("[", "{")):
                return STRAYS.get(theirs) or f"write '{SPELLINGS[theirs]}' for '{theirs}'"
        return ""

    def _open_bracket(self) -> str:
        """The innermost that is not closed, with "index" for one that follows an array."""
        if not (opened := self._open_brackets()):
            return ""
        at = opened[-1]
        return (
            "index" if self._statement[at] == "[" and at and is_name(self._statement[at - 1]) else self._statement[at]
        )

    def _open_brackets(self) -> list[int]:
        """Their positions in the statement."""
        opened = []
        for at, word in enumerate(self._statement[:-1]):
            if word in ("(", "[", "{"):
                opened.append(at)
            elif word in (")", "]", "}") and opened:
                opened.pop()
        return opened

    def _by_grammar(self) -> str:
        word, expected = self._word, self._expected
        is_comparison = word in _COMPARISONS
        if is_comparison and "COMPARE" not in expected and expected & {"SEMICOLON", "RPAR", "RSQB", "RBRACE", "COLON"}:
            is_chain = any(before in (*_COMPARISONS, "in") for before in self._statement[:-1])
            is_domain = TYPE.fullmatch(self._statement[0])
            return "comparisons do not chain: write a < b && b < c" if is_chain and not is_domain else ""
        if self._previous.isdigit() and is_name(word) and "PLUS" in expected and not self._is_on_a_new_line():
            return f"write {self._previous} * {word}, or end the statement with ';'"
        if word == "+" and "NUMBER" in expected:
            return "a number takes no '+' sign"
        if "NAME" in expected and NAME.fullmatch(word):
            if "RBRACE" in expected and "FORALL" in expected and "SEMICOLON" in expected:
                return "a forall block holds only constraints"
            if "NUMBER" not in expected or not self._is_on_a_new_line():
                return "" if is_name(word) else f"'{word}' is a reserved word"
        return ""
