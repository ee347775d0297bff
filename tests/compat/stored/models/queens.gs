param n = 6;
int column[1..n] in 1..n;
alldifferent(column);
alldifferent([column[i] + i | i in 1..n]);
alldifferent([column[i] - i | i in 1..n]);
