% The constraints that reach gsymex whole. Their lists count from 1.

predicate gsymex_all_equal(array [int] of var int: x);
predicate gsymex_all_equal_reif(array [int] of var int: x, var bool: b);

predicate gsymex_alldifferent_except_0(array [int] of var int: x);
predicate gsymex_alldifferent_except_0_reif(array [int] of var int: x, var bool: b);

predicate gsymex_bin_packing(int: capacity, array [int] of var int: bin, array [int] of int: weight);
predicate gsymex_bin_packing_reif(int: capacity, array [int] of var int: bin, array [int] of int: weight, var bool: b);

predicate gsymex_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight);
predicate gsymex_bin_packing_load_reif(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight, var bool: b);

predicate gsymex_circuit(array [int] of var int: x);
predicate gsymex_circuit_reif(array [int] of var int: x, var bool: b);

predicate gsymex_cumulative(array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: capacity);
predicate gsymex_cumulative_reif(array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: capacity, var bool: b);

predicate gsymex_diffn(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy);
predicate gsymex_diffn_reif(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy, var bool: b);

predicate gsymex_disjunctive(array [int] of var int: s, array [int] of var int: d);
predicate gsymex_disjunctive_reif(array [int] of var int: s, array [int] of var int: d, var bool: b);

predicate gsymex_disjunctive_strict(array [int] of var int: s, array [int] of var int: d);
predicate gsymex_disjunctive_strict_reif(array [int] of var int: s, array [int] of var int: d, var bool: b);

predicate gsymex_increasing(array [int] of var int: x);
predicate gsymex_increasing_reif(array [int] of var int: x, var bool: b);

predicate gsymex_inverse(array [int] of var int: f, array [int] of var int: g);
predicate gsymex_inverse_reif(array [int] of var int: f, array [int] of var int: g, var bool: b);

predicate gsymex_regular(array [int] of var int: x, int: Q, int: S, int: width, array [int] of int: cells, int: q0, set of int: F);
predicate gsymex_regular_reif(array [int] of var int: x, int: Q, int: S, int: width, array [int] of int: cells, int: q0, set of int: F, var bool: b);

predicate gsymex_subcircuit(array [int] of var int: x);
predicate gsymex_subcircuit_reif(array [int] of var int: x, var bool: b);

predicate gsymex_table(array [int] of var int: x, array [int] of int: cells);
predicate gsymex_table_reif(array [int] of var int: x, array [int] of int: cells, var bool: b);

predicate gsymex_value_precede_chain(array [int] of int: chain, array [int] of var int: x);
predicate gsymex_value_precede_chain_reif(array [int] of int: chain, array [int] of var int: x, var bool: b);

% Values that are indices in S, as places from 1.
function array [int] of var int: gsymex_places(array [int] of var int: x, set of int: S) =
  if card(S) = 0 then array1d(x) elseif min(S) = 1 then array1d(x) else [v - min(S) + 1 | v in x] endif;
