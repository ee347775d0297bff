% A look-up with two indices stays whole. FlatZinc's arrays have one axis, so the index sets go with it.
predicate gsymex_element2d(
  var int: i, var int: j, set of int: rows, set of int: columns, array [int] of var int: x, var int: c);
predicate array_var_bool_element2d_nonshifted(
  var int: i, var int: j, set of int: rows, set of int: columns, array [int] of var bool: x, var bool: c);

predicate array_var_int_element2d_nonshifted(var int: i, var int: j, array [int, int] of var int: x, var int: c) =
  gsymex_element2d(i, j, index_set_1of2(x), index_set_2of2(x), array1d(x), c);
predicate array_var_bool_element2d_nonshifted(var int: i, var int: j, array [int, int] of var bool: x, var bool: c) =
  array_var_bool_element2d_nonshifted(i, j, index_set_1of2(x), index_set_2of2(x), array1d(x), c);

function var int: gsymex_cell(var int: i, var int: j, set of int: rows, set of int: columns) =
  (i - min(rows)) * card(columns) + j - min(columns) + 1;
predicate array_var_float_element2d_nonshifted(var int: i, var int: j, array [int, int] of var float: x, var float: c) =
  array_var_float_element(gsymex_cell(i, j, index_set_1of2(x), index_set_2of2(x)), array1d(x), c);
predicate array_var_set_element2d_nonshifted(
  var int: i, var int: j, array [int, int] of var set of int: x, var set of int: c
) = array_var_set_element(gsymex_cell(i, j, index_set_1of2(x), index_set_2of2(x)), array1d(x), c);
