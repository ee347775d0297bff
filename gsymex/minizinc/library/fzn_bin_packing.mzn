include "gsymex_globals.mzn";
predicate fzn_bin_packing(int: capacity, array [int] of var int: bin, array [int] of int: weight) =
  gsymex_bin_packing(capacity, bin, weight);
