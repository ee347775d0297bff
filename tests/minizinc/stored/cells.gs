bool m[1..9, 1..9];
int i in 1..9;
int j in 1..9;
m[i, j] == 1;
sum(a in 1..9, b in 1..9) m[a, b] == 1;
