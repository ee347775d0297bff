// Pack items into as few identical bins as possible.
param n = 16, bins = 10, capacity = 100;
param size[1..n] = [54, 54, 51, 51, 47, 47, 47, 38, 38, 35, 35, 35, 35, 27, 27, 27];

int bin[1..n] in 1..bins;

def load(b) = sum (i in 1..n) (bin[i] == b ? size[i] : 0);

forall (b in 1..bins) load(b) <= capacity;
minimize nvalue(bin);
