# cython: language_level=3, wraparound=False, cdivision=True
"""Binary DRAT, which a solver writes far faster than text, as text."""

import cython


def as_text(records: bytes) -> str:
    """Each record is "a" or "d", then literals in groups of seven bits, then a zero byte."""
    buffer = bytearray(4 * len(records))
    source: cython.p_const_uchar = records
    out: cython.p_char = buffer
    used: cython.Py_ssize_t = 0
    position: cython.Py_ssize_t
    starts_record: cython.bint = True
    code: cython.ulonglong = 0
    shift: cython.int = 0
    for position in range(len(records)):
        byte: cython.ulonglong = source[position]
        if starts_record:
            if byte == ord("d"):
                out[used], out[used + 1] = ord("d"), ord(" ")
                used += 2
            elif byte != ord("a"):
                raise ValueError("this is not binary DRAT")
            starts_record = False
            continue
        if shift > 28:
            raise ValueError("a literal of binary DRAT is too long")
        code |= (byte & 127) << shift
        shift += 7
        if byte < 128:
            if code & 1:
                out[used] = ord("-")
                used += 1
            used += _write_digits(out + used, code >> 1)
            starts_record = code == 0
            out[used] = ord("\n") if starts_record else ord(" ")
            used += 1
            code = shift = 0
    return buffer[:used].decode("ascii")


@cython.cfunc
@cython.exceptval(check=False)
def _write_digits(out: cython.p_char, number: cython.ulonglong) -> cython.int:
    count: cython.int = 1
    rest: cython.ulonglong = number // 10
    position: cython.int
    while rest:
        count += 1
        rest //= 10
    for position in range(count - 1, -1, -1):
        out[position] = 48 + number % 10
        number //= 10
    return count
