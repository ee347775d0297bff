include "gsymex_globals.mzn";
predicate fzn_circuit(array [int] of var int: x) =
  gsymex_circuit(gsymex_places(x, index_set(x)));
