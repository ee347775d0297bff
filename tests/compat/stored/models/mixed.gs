// Every kind of node that the normal form had.
param cost[1..4] = [3, 1, 4, 1];
int x[1..4] in 1..4;
int y, z in -5..5;
bool p, q, r, s;
alldifferent(x);
nvalue([x[1], x[2], y, z]) >= 3;
cost[x[1]] + y * z + x[2] >= 2;
abs(y - z + x[1]) + min(x[1], y, z) <= max(x[2], x[3], z);
(x[1] + x[2] + y) / x[3] != (x[3] + x[4] + z) % x[1];
(p <-> q) <-> (r <-> s);
p || q || y + z + x[1] in {2, 5};
maximize y + 2 * z;
