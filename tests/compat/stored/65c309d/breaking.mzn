% Symmetry breaking, written by gsymex (MiniZinc format 1).
% For colours.mzn and colours.dzn. Give it to minizinc with those, and write it again if they change.

include "increasing.mzn";
include "value_precede_chain.mzn";

% paint: the 3 variables are interchangeable
constraint symmetry_breaking_constraint(
  increasing(paint)
);

% paint: the values red..black are interchangeable
constraint symmetry_breaking_constraint(
  value_precede_chain([red, green, blue, black], paint)
);

% Other data may have other symmetry, and would lose solutions.
% With -O2 and above, only the first pass can tell which variables the data fixes.
var 0..1: gsymex_checked :: no_output;
bool: gsymex_data_fits = assert(is_fixed(gsymex_checked) \/ forall ([
  n = 3,
  show([gsymex_v | gsymex_v in Colour]) = "[red, green, blue, black]",
  not exists (gsymex_v in paint) (is_fixed(gsymex_v)),
]), "the symmetry breaking was written for other data; run gsymex compile again");
constraint gsymex_data_fits /\ gsymex_checked = 1;
