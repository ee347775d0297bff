include "gsymex_globals.mzn";
predicate fzn_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight) =
  gsymex_bin_packing_load(load, gsymex_places(bin, index_set(load)), weight);
