int: n;
array [1..2] of var opt bool: on;
array [1..n] of var 1..4: 'the level';
constraint sum('the level') != 9;
