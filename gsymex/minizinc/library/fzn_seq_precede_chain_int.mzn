include "gsymex_globals.mzn";
predicate fzn_seq_precede_chain_int(array [int] of var int: x) =
  let { int: last = min(length(x), max([0] ++ [if has_bounds(v) then ub(v) else length(x) endif | v in x])) } in
  forall (v in x) (v <= last) /\ gsymex_value_precede_chain([v | v in 1..last], x);
