include "all_different.mzn";
int: n;
set of int: Places = 1..n;
enum Colour = {red, green, blue, black};
array [Places] of var Colour: paint;
constraint all_different(paint);
solve satisfy;
output ["\(paint)\n"];
