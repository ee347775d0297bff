include "gsymex_globals.mzn";
predicate fzn_cumulative(array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: capacity) =
  gsymex_cumulative(s, d, r, capacity);
