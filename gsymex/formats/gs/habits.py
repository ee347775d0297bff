"""What to write here for what one writes in MiniZinc, in Python or on paper."""

from __future__ import annotations

from collections.abc import Iterable

_CONDITIONAL = "write 'c ? a : b' for a choice of values, or 'c -> d' for a constraint that holds if c does"
_RANGE = "write a range as 0..n - 1; it includes both ends"
_PRINTED = "drop it; every variable is printed"
_DEF = "write 'def name(a, b) = EXPRESSION;'"
_PRODUCT = "there is no product of a list; write its factors out, with '*'"
_SIZE = "card(S) is the size of a set, such as the one that indexes an array"

# By the first word of a statement.
OPENERS = {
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
STRAYS = {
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

SPELLINGS = {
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
WITH_GENERATORS = {
    "count": "a truth value counts as 0 or 1, so write 'sum (i in S) (CONDITION)'",
    **dict.fromkeys(["prod", "product"], _PRODUCT),
}

# For names that are not declared, and so were not meant as the user's.
FOREIGN_NAMES = {
    **{word: OPENERS[word] for word in ("constraint", "solve", "output", "assert")},
    "not": "write '!' for 'not'",
    "_": "write '..' for all of an axis, as in x[i, ..]",
    "True": "write 'true'",
    "False": "write 'false'",
}
FOREIGN_FUNCTIONS = {
    **{word: OPENERS[word] for word in ("constraint", "output", "print", "assert", "if", "for")},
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


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint that offers a known name if this looks like a slip of the pen for it, and else nothing."""
    from difflib import get_close_matches

    folded = {candidate.lower(): candidate for candidate in known}
    found = get_close_matches(name.lower(), folded, n=1, cutoff=0.72)
    return f"did you mean '{folded[found[0]]}'?" if found else ""
