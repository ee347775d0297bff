int: n;
set of int: V = 1..n;
var 1..3: three;
array [V, V] of var bool: edge;
constraint three = 3 /\ forall (i, j in V) (edge[i, j] = edge[j, i] /\ not edge[i, i]);
