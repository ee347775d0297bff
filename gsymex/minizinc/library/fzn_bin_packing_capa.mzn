include "gsymex_globals.mzn";
predicate fzn_bin_packing_capa(array [int] of int: c, array [int] of var int: bin, array [int] of int: weight) =
  let { array [index_set(c)] of var 0..max([0] ++ [v | v in c]): load } in
  forall (k in index_set(c)) (load[k] <= c[k]) /\
  gsymex_bin_packing_load(load, gsymex_places(bin, index_set(c)), weight);
