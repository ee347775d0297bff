include "gsymex_globals.mzn";
% Free loads cannot be negated. Here the bins have one size, and each holds an item that takes up what it lacks.
predicate fzn_bin_packing_capa_reif(array [int] of int: c, array [int] of var int: bin, array [int] of int: weight, var bool: b) =
  let { int: most = max([0] ++ [v | v in c]) } in
  b <-> (
    forall (v in bin) (v in index_set(c)) /\
    gsymex_bin_packing(most, [v | v in bin] ++ [k | k in index_set(c)], [w | w in weight] ++ [most - v | v in c])
  );
