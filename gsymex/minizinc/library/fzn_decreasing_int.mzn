include "gsymex_globals.mzn";
predicate fzn_decreasing_int(array [int] of var int: x) =
  gsymex_increasing(reverse([v | v in x]));
