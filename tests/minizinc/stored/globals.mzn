include "globals.mzn";
int: n;
array [1..n] of var 0..4: x;
array [1..3] of var 1..4: y;
constraint alldifferent_except_0(x) /\ increasing(y) /\ table([y[1], y[3]], [| 1, 3 | 2, 4 | 1, 4 |]);
constraint sum(x) != sum(y);
output ["\(x)"];
