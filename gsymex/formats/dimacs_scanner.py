# cython: language_level=3, wraparound=False
"""The inner loop of the DIMACS reader."""

from array import array

import cython
from cython.cimports.cpython import array as carray
from cython.cimports.cpython.unicode import PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ


@cython.cfunc
@cython.inline
def _append(values: carray.array, value: cython.int) -> cython.void:
    size: cython.Py_ssize_t = len(values)
    carray.resize_smart(values, size + 1)
    values.data.as_ints[size] = value


def scan(
    text: str, start: cython.Py_ssize_t, literals: array, starts: array, comments: list, most: cython.longlong
) -> tuple:
    """Appends literals and clause ends, up to the first word that is neither a comment nor a literal within `most`.

    Appends where each comment starts. Gives where it stopped, and the greatest variable that it met.
    """
    size: cython.Py_ssize_t = len(text)
    at: cython.Py_ssize_t = start
    greatest: cython.longlong = 0
    # Every string ends with a zero after its last character.
    kind: cython.int = PyUnicode_KIND(text)
    data: cython.p_void = PyUnicode_DATA(text)
    character: cython.Py_UCS4
    following: cython.Py_UCS4
    while at < size:
        character = PyUnicode_READ(kind, data, at)
        if character == "c" or character == "C":
            comments.append(at)
            while at < size and text[at] != "\n":
                at += 1
        elif character == " " or character == "\n" or (not "-" <= character <= "9" and character.isspace()):
            at += 1
        else:
            start = at
            at += character == "-" or character == "+"
            digits: cython.Py_ssize_t = at
            number: cython.longlong = 0
            following = PyUnicode_READ(kind, data, at)
            while number <= most and "0" <= following <= "9":
                number = 10 * number + (cython.cast(cython.int, following) - 48)
                at += 1
                following = PyUnicode_READ(kind, data, at)
            if at == digits or number > most or not (following in " \n" or at == size or following.isspace()):
                return start, greatest
            if number:
                _append(literals, -number if character == "-" else number)
                greatest = max(greatest, number)
            else:
                _append(starts, len(literals))
    return size, greatest
