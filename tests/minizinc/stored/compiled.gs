int x[1..3] in 1..4;
alldifferent([x[1], x[2], x[3]]);
(((-1) * x[1]) + ((-1) * x[2]) + ((-1) * x[3])) <= (-7);

// Symmetry breaking, added by gsymex (format 1). It holds for this data only.
lex_le([x[1]], [x[2]]);
lex_le([x[2]], [x[3]]);
lex_le([x[1], x[2]], [x[2], x[3]]);
lex_le([x[1], x[2]], [x[3], x[1]]);
lex_le([x[1]], [x[3]]);
