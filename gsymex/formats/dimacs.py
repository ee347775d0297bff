"""Reads DIMACS CNF."""

from __future__ import annotations

import re
from array import array

from gsymex.errors import InputError, Place, UnsupportedFormat
from gsymex.formats.dimacs_scanner import scan
from gsymex.formats.files import format_of
from gsymex.formats.projection_comments import read_projection, weights_refused
from gsymex.limits import check_limit, limit, over_limit
from gsymex.model.clauses import Clauses
from gsymex.model.written import Dialect, Written, numbered_booleans
from gsymex.numerals import integer

_HEADER = re.compile(r"p[^\S\n]+cnf[^\S\n]+([0-9]+)[^\S\n]+([0-9]+)(?=\s|\Z)", re.IGNORECASE)
_SATLIB_TRAILER = re.compile(r"%\s*+0?+(?:\s*+c.*+)*+\s*+\Z")
_WORD = re.compile(r"\S{1,40}")
_REST_OF_HEADER = re.compile(r"[^\S\n]*+(?=[^\scC])")
_WCNF = "WCNF (MaxSAT) is not supported", "write it as OPB, with the soft clauses in 'min:'"
# The formats that extend CNF, each with the start of a line that gives it away.
_RELATIVES = {
    r"p\s+wcnf\b|h\s+[-0-9]": _WCNF,
    r"p\s+knf\b|k\s+[0-9]": ("KNF (cardinality constraints) is not supported", "write it as OPB"),
    r"p\s+w?cnf\+|[-+0-9w][^\nc<>]*+[<>]=": ("CNF+ (cardinality constraints) is not supported", "write it as OPB"),
    r"p\s+xnf\b|x\s*+-?[0-9]": ("XOR clauses are not supported", "write each as plain clauses"),
    r"[ae]\s+[0-9]": ("QDIMACS (quantifiers) is not supported", ""),
}
_WEIGHT_LINE = re.compile(r"^[^\S\n]*+w\s+-?[0-9]", re.MULTILINE)


def read_dimacs(name: str, text: str) -> Written:
    literals, starts = array("i"), array("i", [0])
    comments: list[int] = []
    at, greatest = scan(text, 0, literals, starts, comments, limit("variables"))
    header = _HEADER.match(text, at) if not literals and len(starts) == 1 else None
    place = Place.at(name, text, at) if header else Place(name)
    variables, promised = map(integer, header.groups()) if header else (0, 0)
    check_limit("variables", variables, place)
    check_limit("constraints", promised, place)
    if header:
        if extra := _REST_OF_HEADER.match(text, header.end()):
            hint = "write 'p cnf VARIABLES CLAUSES' on a line of its own"
            raise InputError("the header goes on after its two numbers", Place.at(name, text, extra.end()), hint)
        at, greatest = scan(text, header.end(), literals, starts, comments, limit("variables"))
    if at < len(text) and not _SATLIB_TRAILER.match(text, at):
        raise _other_format(name, text) or _bad_word(name, text, at)
    # Without hard clauses, the newer WCNF looks just like CNF that lacks its header.
    if not header and format_of(name) == "wcnf":
        raise UnsupportedFormat(_WCNF[0], place, _WCNF[1])
    comments += (match.start() for match in re.compile("c.*").finditer(text, at))
    warnings = []
    if len(literals) > starts[-1]:
        end = Place.at(name, text, len(text[:at].rstrip()))
        if not header or len(starts) != promised:
            raise InputError("the last clause does not end in 0", end, "the file may be cut short; else add the 0")
        warnings.append(f"{end}: the last clause does not end in 0")
        starts.append(len(literals))
    count = len(starts) - 1
    check_limit("constraints", count, place)
    if not header and not count:
        raise InputError("there is neither a header nor a clause", place, "an empty formula is 'p cnf 0 0'")
    if not header:
        warnings.append(f"{place}: the header 'p cnf {greatest} {count}' is missing")
    elif greatest > variables or count != promised:
        found = f"{max(greatest, variables)} and {count}"
        warnings.append(f"{place}: the header promises {variables} variables and {promised} clauses; there are {found}")
    variables = max(variables, greatest)
    projection = read_projection(name, text, comments, variables, {})
    return Written(
        numbered_booleans(variables),
        (),
        warnings=(*warnings, *projection.warnings),
        format="cnf",
        clauses=Clauses(literals, starts, variables),
        projection=projection.variables,
        dialect=Dialect(projection.keywords),
    )


def _other_format(name: str, text: str) -> InputError | None:
    """The whole file is searched, as the first word that is no literal may be just a large weight."""
    weight = _WEIGHT_LINE.search(text)
    for start, (message, hint) in _RELATIVES.items():
        # Counters once used the header of WCNF for their weights.
        if (line := re.search(rf"(?im)^[^\S\n]*+(?:{start})", text)) and not (weight and message == _WCNF[0]):
            return UnsupportedFormat(message, Place.at(name, text, line.start()), hint)
    return weights_refused(Place.at(name, text, weight.start())) if weight else None


def _bad_word(name: str, text: str, at: int) -> InputError:
    place = Place.at(name, text, at)
    word = next(_WORD.finditer(text, at))[0]
    if re.fullmatch("[-+]?[0-9]+", word):
        return over_limit("variables", place)
    if word.lower() == "p":
        return InputError("this is no CNF header, or not in first place", place, "write 'p cnf VARIABLES CLAUSES' once")
    hint = "a clause is integers that end in 0, and a comment starts with c"
    return InputError(f"'{word}' is no literal", place, hint)
