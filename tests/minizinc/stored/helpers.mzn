array [1..4] of var 1..4: x;
constraint let { var 1..17: spare } in spare > sum(x);
