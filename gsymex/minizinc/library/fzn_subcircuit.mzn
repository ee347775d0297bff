include "gsymex_globals.mzn";
predicate fzn_subcircuit(array [int] of var int: x) =
  gsymex_subcircuit(gsymex_places(x, index_set(x)));
