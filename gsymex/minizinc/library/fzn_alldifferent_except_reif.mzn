include "gsymex_globals.mzn";
predicate fzn_alldifferent_except_reif(array [int] of var int: x, set of int: spared, var bool: b) =
  if spared = {0} then gsymex_alldifferent_except_0_reif(x, b)
  else b <-> forall (i, j in index_set(x) where i < j) (x[i] in spared \/ x[i] != x[j]) endif;
