"""Puts syntax errors into words, with what to write here for what one writes in MiniZinc, in Python or on paper."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

from gsymex.errors import InputError, Place
from gsymex.formats.gs.syntax import SourceText, Token

_CONDITIONAL = "write 'c ? a : b' for a choice of values, or 'c -> d' for a constraint that holds if c does"
_RANGE = "write a range as 0..n - 1; it includes both ends"
_PRINTED = "drop it; every variable is printed"
_DEF = "write 'def name(a, b) = EXPRESSION;'"
_PRODUCT = "there is no product of a list; write its factors out, with '*'"
_SIZE = "card(S) is the size of a set, such as the one that indexes an array"

# By the first word of a statement.
_OPENERS = {
    "var": "declare a variable as 'int x in 1..9;' or 'bool b;'",
    "array": "declare an array as 'int x[1..n] in 1..9;', or one of constants as 'param w[1..n];'",
    "constraint": "a constraint needs no keyword; drop 'constraint'",
    "solve": "write 'minimize E;' or 'maximize E;' without 'solve', and nothing for 'solve satisfy;'",
    "integer": "write 'int'",
    "enum": "write 'set Colours = 1..3;', and 'param red = 1;' to name a member",
    "output": _PRINTED,
    "print": _PRINTED,
    "assert": "a constraint needs no keyword; drop 'assert'",
    "if": _CONDITIONAL,
    "let": "name a value before the statement, with 'param n = 3;' or 'def total = sum(x);'",
    "for": "write 'forall (i in 1..n) CONSTRAINT;', or put several constraints in braces",
    **dict.fromkeys(["par", "const"], "declare a constant as 'param n = 8;'"),
    **dict.fromkeys(["float", "double", "real"], "only integers are supported; scale the numbers, and write 'int'"),
    **dict.fromkeys(["include", "import", "from"], "drop it; all functions and global constraints are built in"),
    **dict.fromkeys(["predicate", "function", "test"], _DEF),
}

# By a word that stands where it cannot.
_STRAYS = {
    "for": "write [E | i in S] for [E for i in S], and 'sum (i in S) E' for sum(E for i in S)",
    "is": "write '==' for 'is'",
    "of": "declare a set as 'set S = 1..n;', and an array as 'int x[S] in 1..9;'",
    "^": "write '**' for a power, or '!=' for an exclusive or",
    "::": "there are no annotations; drop it",
    '"': "there are no strings; use numbers, and name them with 'param'",
    **dict.fromkeys(["subset", "superset"], "A is a subset of B if card(diff(A, B)) == 0"),
    **dict.fromkeys(["then", "else", "elif", "elseif", "endif"], _CONDITIONAL),
    **dict.fromkeys(["+=", "-=", "*="], "nothing is assigned; write a total as 'sum (i in S) x[i]'"),
    **{word: f"write {word}(A, B) for 'A {word} B'" for word in ("union", "intersect", "diff")},
}

_SPELLINGS = {
    **dict.fromkeys(["and", "/\\", "&", "∧"], "&&"),
    **dict.fromkeys(["or", "\\/", "|", "\u2228"], "||"),
    **dict.fromkeys(["not", "~", "¬"], "!"),
    **dict.fromkeys(["xor", "<>", "≠"], "!="),
    **dict.fromkeys(["≤", "=<"], "<="),
    **dict.fromkeys(["=>", "→", "implies"], "->"),
    **dict.fromkeys(["<=>", "↔", "iff"], "<->"),
    **dict.fromkeys(["=", "==="], "=="),
    **dict.fromkeys(["\u2212", "\u2013"], "-"),
    **dict.fromkeys(["\u2026", "..."], ".."),
    "≥": ">=",
    "∈": "in",
    "div": "/",
    "mod": "%",
    "#": "//",
    "\u2019": "'",
    "\u00d7": "*",
}

# For functions that take generators elsewhere, and whose form with a list is not the same here.
_WITH_GENERATORS = {
    "count": "a truth value counts as 0 or 1, so write 'sum (i in S) (CONDITION)'",
    **dict.fromkeys(["prod", "product"], _PRODUCT),
}

# For names that are not declared, and so were not meant as the user's.
FOREIGN_NAMES = {
    **{word: _OPENERS[word] for word in ("constraint", "solve", "output", "assert")},
    "not": "write '!' for 'not'",
    "_": "write '..' for all of an axis, as in x[i, ..]",
    "True": "write 'true'",
    "False": "write 'false'",
}
FOREIGN_FUNCTIONS = {
    **{word: _OPENERS[word] for word in ("constraint", "output", "print", "assert", "if", "for")},
    "not": "write '!' for 'not'",
    "range": _RANGE,
    "pow": "write a ** b",
    "distinct": "write all_different(LIST)",
    **dict.fromkeys(["prod", "product"], _PRODUCT),
    "all": "write 'forall (i in S) CONDITION'",
    "any": "write 'exists (i in S) CONDITION'",
    "show": _PRINTED,
    "combinations": "write subsets(S, k)",
    "element": "index the array with a variable, as in 'x[i] == v'",
    "index_set": "name the set, as in 'set S = 1..n;', and declare the array over it",
    "bool2int": "drop it; a truth value counts as 0 or 1",
    **dict.fromkeys(["len", "length"], _SIZE),
    **dict.fromkeys(["row", "col"], "write x[i, ..] for a row, and x[.., j] for a column"),
    **dict.fromkeys(["array1d", "array2d", "array3d"], "drop it; a list may stand for an array of any rank"),
    **dict.fromkeys(["lex_greater", "lex_greatereq"], "exchange the arguments, and write lex_less or lex_lesseq"),
    "decreasing": "compare neighbours, as in 'forall (i in 2..n) x[i - 1] >= x[i]'",
    "strictly_increasing": "compare neighbours, as in 'forall (i in 2..n) x[i - 1] < x[i]'",
    **dict.fromkeys(["global_cardinality", "at_most", "at_least", "exactly"], "use count, as in 'count(x, 3) <= 2'"),
    **dict.fromkeys(["symmetry_breaking_constraint", "redundant_constraint"], "write the constraint by itself"),
}

_TYPE = re.compile(r"bool|int[0-9]*")
_NAME = re.compile(r"[^\W\d]\w*")
_KEYWORDS = {"param", "set", "where", "in", "forall", "exists", "sum", "minimize", "maximize", "true", "false"}
_COMMENT_OR_WORD = re.compile(
    r"//[^\n]*|/\*.*?\*/|(/\*.*|[0-9]+|[^\W\d]\w*|<->|->|[=!<>]=|\|\||&&|\.\.|\*\*|\+\+|\S)", re.DOTALL
)

_CLOSERS = {"RPAR": "')'", "RSQB": "']'", "RBRACE": "'}'"}
_TERMINAL_NAMES = {**_CLOSERS, "SEMICOLON": "';'", "COMMA": "','", "_IN": "'in'", "COLON": "':'", "NAME": "a name"}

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


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint that offers a known name if this looks like a slip of the pen for it, and else nothing."""
    from difflib import get_close_matches

    folded = {candidate.lower(): candidate for candidate in known}
    found = get_close_matches(name.lower(), folded, n=1, cutoff=0.72)
    return f"did you mean '{folded[found[0]]}'?" if found else ""


def split_words(text: str) -> tuple[list[str], list[int]]:
    """The words of any text, well formed or not, and where each starts. The last is empty."""
    found = [match for match in _COMMENT_OR_WORD.finditer(text) if match[1]]
    return [*(match[1] for match in found), ""], [*(match.start() for match in found), len(text)]


def is_name(word: str) -> bool:
    return bool(_NAME.fullmatch(word)) and not _TYPE.fullmatch(word) and word not in _KEYWORDS


def stray_character(source: SourceText, grammar: str, offset: int) -> InputError:
    """The error for a character with which no token starts."""
    text, place = source.text, Place.at(source.name, source.text, offset)
    if text.startswith("/*", offset):
        return InputError("this comment never ends", place, "close it with */")
    if re.match(r"\.[0-9]", text[offset : offset + 2]) and text[offset - 1] != ".":
        return InputError("only integers are supported", place, "scale the numbers, or write a range as 1..5")
    hint = _Mistake(text, offset, set()).hint() if grammar == "gs" else "the data may hold integers and arrays of them"
    return InputError(f"unexpected character {text[offset]!r}", place, hint or "remove it")


def unexpected_token(
    source: SourceText, grammar: str, token: Token, previous_end: int, expected: set[str]
) -> InputError:
    """The error for a token that is none of the `expected` terminals. An empty token is the end of the text."""
    text, at_end = source.text, not token
    place = Place.at(source.name, text, previous_end if at_end else token.start_pos)
    if at_end and "RBRACE" in expected and _starts_statement(expected):
        return InputError("this block never ends", place, "close it with '}'")
    found = "end of the file" if at_end else f"'{token[:40]}'"
    hint = _Mistake(text, token.start_pos, expected).hint() if grammar == "gs" else ""
    is_unended = "SEMICOLON" in expected and not _starts_statement(expected)
    if not hint and is_unended and previous_end and (at_end or "\n" in text[previous_end : token.start_pos]):
        message = f"missing ';' before the {found}" if at_end else f"missing ';' before {found}"
        return InputError(message, Place.at(source.name, text, previous_end), "end each statement with ';'")
    return InputError(f"unexpected {found}", place, hint or _expectation(expected, grammar))


def _starts_statement(expected: set[str]) -> bool:
    """An expression or a ';' may also follow min(...) and max(...), but there an operator may too."""
    return {"FORALL", "SEMICOLON"} <= expected and "PLUS" not in expected


def _expectation(expected: set[str], grammar: str) -> str:
    if expected & {"NUMBER", "INTEGER"} and "PLUS" not in expected:
        if _starts_statement(expected):
            return "a statement belongs here" + (", or '}'" if "RBRACE" in expected else "")
        return "an expression belongs here" if grammar == "gs" else "an integer or an array of them belongs here"
    names = {**_TERMINAL_NAMES, "OPEN_PAREN": "'('", "EQUALS": "'='", "EQUAL": "'='"}
    if "PLUS" in expected:
        names = {**_TERMINAL_NAMES, "_IN": "an operator"}
    options = [text for terminal, text in names.items() if terminal in expected]
    return f"expected {' or '.join(options)}" if options else "check the syntax just before this"


class _Mistake:
    """Guesses from the words around a syntax error what was meant, and says nothing where in doubt.

    `expected` holds the terminals of the grammar that could stand at the offset.
    """

    def __init__(self, text: str, offset: int, expected: set[str]) -> None:
        self._text, self._offset, self._expected = text, offset, expected
        end = text.find("\n", offset)
        self._words, self._starts = split_words(text if end < 0 else text[:end])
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
            if word == name != opener and (opener in _DECLARING or _TYPE.fullmatch(opener)):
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
        if opener in _OPENERS and rest[0] != "=":
            return _OPENERS[opener]
        if opener == "def" and "=" not in rest[:-1] and rest[0] not in _KEYWORDS and not _TYPE.fullmatch(rest[0]):
            is_placed = "TYPE" in self._expected or len(rest) > 1 or not is_name(rest[0])
            return "write 'def name(a, b) = EXPRESSION;', without types" if is_placed else ""
        if rest == ["="] and is_name(opener):
            return f"declare a constant as 'param {opener} = 8;', or write '==' to compare"
        is_misspelt = len(rest) == 1 and is_name(opener) and is_name(rest[0]) and rest[0] not in (*_SPELLINGS, *_STRAYS)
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
            "N" if is_name(word) else "T" if _TYPE.fullmatch(word) else "0" if word.isdigit() else word
            for word in self._statement
        )
        for pattern, hint in _PATTERNS.items():
            if re.search(pattern, outline):
                return hint
        call = re.search(rf"N {_GENERATORS}\) \S+$", outline)
        if call and "PLUS" in self._expected and not self._is_on_a_new_line():
            name = self._statement[outline[: call.start()].count(" ")]
            otherwise = f"only sum, min and max take generators; write {name}([E | i in S])"
            return _WITH_GENERATORS.get(name) or nearest(name, ["forall", "exists", "sum"]) or otherwise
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
            return "write '!' for 'not'" if previous == "not" else _OPENERS[previous]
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
        for theirs in sorted([*_STRAYS, *_SPELLINGS], key=len, reverse=True):
            starts = range(max(0, self._offset - len(theirs) + 1), self._offset + 1)
            if theirs.isalpha():
                is_here = word == theirs and not self._is_declared(word)
            else:
                is_here = any(self._text.startswith(theirs, start) for start in starts)
            if is_here and (theirs != "|" or opener not in ("[", "{")):
                return _STRAYS.get(theirs) or f"write '{_SPELLINGS[theirs]}' for '{theirs}'"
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
            is_domain = _TYPE.fullmatch(self._statement[0])
            return "comparisons do not chain: write a < b && b < c" if is_chain and not is_domain else ""
        if self._previous.isdigit() and is_name(word) and "PLUS" in expected and not self._is_on_a_new_line():
            return f"write {self._previous} * {word}, or end the statement with ';'"
        if word == "+" and "NUMBER" in expected:
            return "a number takes no '+' sign"
        if "NAME" in expected and _NAME.fullmatch(word):
            if "RBRACE" in expected and "FORALL" in expected and "SEMICOLON" in expected:
                return "a forall block holds only constraints"
            if "NUMBER" not in expected or not self._is_on_a_new_line():
                return "" if is_name(word) else f"'{word}' is a reserved word"
        return ""
