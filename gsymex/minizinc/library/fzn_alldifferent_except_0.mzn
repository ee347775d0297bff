include "gsymex_globals.mzn";
predicate fzn_alldifferent_except_0(array [int] of var int: x) =
  gsymex_alldifferent_except_0(x);
