include "gsymex_globals.mzn";
predicate fzn_decreasing_bool(array [int] of var bool: x) =
  gsymex_increasing(reverse([bool2int(v) | v in x]));
