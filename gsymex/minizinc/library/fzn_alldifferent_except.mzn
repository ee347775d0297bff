% From MiniZinc 2.10 on, all_different_except_0 comes this way.
include "gsymex_globals.mzn";
include "fzn_global_cardinality_low_up.mzn";
predicate fzn_alldifferent_except(array [int] of var int: x, set of int: spared) =
  if spared = {0} then gsymex_alldifferent_except_0(x)
  elseif length(x) > 0 /\ forall (v in x) (has_bounds(v)) then
    let { array [int] of int: once = [v | v in dom_array(x) diff spared] } in
    fzn_global_cardinality_low_up(x, once, [0 | v in once], [1 | v in once])
  else forall (i, j in index_set(x) where i < j) (x[i] in spared \/ x[i] != x[j]) endif;
