include "gsymex_globals.mzn";
predicate fzn_disjunctive_strict(array [int] of var int: s, array [int] of var int: d) =
  gsymex_disjunctive_strict(s, d);
