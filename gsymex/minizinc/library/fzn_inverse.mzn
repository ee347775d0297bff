include "gsymex_globals.mzn";
predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  gsymex_inverse(gsymex_places(f, index_set(g)), gsymex_places(g, index_set(f)));
