int x[1..6] in 0..9;
sum(x) == 9;
