// A roster for a ward: every shift is covered, everyone gets rest, and the nights are shared out evenly.
param nurses = 12, days = 7, seniors = 4;
set Nurses = 1..nurses, Days = 1..days;
param off = 0, early = 1, late = 2, night = 3;
param needed[early..night] = [3, 3, 2];

int shift[Nurses, Days] in off..night;

forall (d in Days, s in early..night) count(shift[.., d], s) == needed[s];
forall (d in Days) exists (n in 1..seniors) shift[n, d] == early;
forall (n in Nurses) {
    forall (d in 1..days - 1) {
        shift[n, d] == night -> shift[n, d + 1] in {off, night};
        shift[n, d] == late -> shift[n, d + 1] != early;
    }
    forall (d in 1..days - 4) exists (e in d..d + 4) shift[n, e] == off;
}
minimize max (n in Nurses) count(shift[n, ..], night);
