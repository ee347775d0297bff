include "gsymex_globals.mzn";
predicate fzn_all_equal_int(array [int] of var int: x) =
  gsymex_all_equal(x);
