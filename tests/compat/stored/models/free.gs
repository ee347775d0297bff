int x[1..5] in 1..4;
