include "gsymex_globals.mzn";
predicate fzn_increasing_bool(array [int] of var bool: x) =
  gsymex_increasing([bool2int(v) | v in x]);
