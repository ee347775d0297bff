param n = 5;
set V = 1..n;
bool edge[subsets(V, 2)];
