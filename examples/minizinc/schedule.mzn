% Rounds of games at tables, in which no two players meet twice.
enum Player;
int: rounds;
int: tables;
int: seats = card(Player) div tables;

array [1..rounds, Player] of var 1..tables: table_of;

constraint forall (r in 1..rounds, t in 1..tables) (count (p in Player) (table_of[r, p] = t) = seats);
constraint forall (p, q in Player where p < q) (count (r in 1..rounds) (table_of[r, p] = table_of[r, q]) <= 1);

solve :: int_search(array1d(table_of), input_order, indomain_min) satisfy;

output [join(" ", ["\({p | p in Player where fix(table_of[r, p]) = t})" | t in 1..tables]) ++ "\n" | r in 1..rounds];
