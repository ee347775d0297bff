# cython: language_level=3, wraparound=False, cdivision=True, auto_pickle=False, binding=False
# distutils: language = c++
"""The compiled solver. Its parts are in native/, and make one module so that the compiler can inline across them.

A literal is 2 * variable, or that plus one for the negation. Variable 0 is true. A function that returns a bint
returns False for a conflict, which it has left in `ClauseDatabase.conflict`.
"""

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.limits cimport LLONG_MAX
from libcpp.algorithm cimport lower_bound, sort, stable_sort
from libcpp.deque cimport deque
from libcpp.map cimport map as sorted_map
from libcpp.pair cimport pair
from libcpp.vector cimport vector
from cython.operator cimport dereference, predecrement

from gsymex.permgroups.image_search cimport ImageFinder

include "native/types.pxi"
include "native/store.pxi"
include "native/integers.pxi"
include "native/propagation.pxi"
include "native/learning.pxi"
include "native/branching.pxi"
include "native/guidance.pxi"
include "native/search.pxi"

include "native/linear.pxi"
include "native/all_different.pxi"
include "native/table.pxi"
include "native/functions.pxi"
include "native/lex.pxi"
include "native/scheduling.pxi"
include "native/circuit.pxi"

include "native/symmetries.pxi"
include "native/sbds.pxi"
include "native/nogood_filters.pxi"
include "native/sbds_variants.pxi"
include "native/dominance.pxi"
include "native/forced.pxi"
include "native/minimal.pxi"

# Whether the assertions are compiled in, as GSYMEX_CHECKED=1 has it.
HAS_ASSERTIONS = bool(IS_CHECKED)
