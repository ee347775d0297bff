array [1..8] of var 1..4: x;
var 1..3: unused;
constraint sum(i in 1..8)(i * x[i]) = 45;
output ["\(x)"];
