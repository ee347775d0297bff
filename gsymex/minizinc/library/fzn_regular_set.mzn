include "gsymex_globals.mzn";
predicate fzn_regular_set(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F) =
  gsymex_regular(gsymex_places(x, S), Q, card(S), card(S), array1d(d), q0, F);

% The standard file has this older spelling too, and later versions declare it.
predicate fzn_regular(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(x, Q, S, d, q0, F);
