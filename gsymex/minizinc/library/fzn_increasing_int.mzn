include "gsymex_globals.mzn";
predicate fzn_increasing_int(array [int] of var int: x) =
  gsymex_increasing(x);
