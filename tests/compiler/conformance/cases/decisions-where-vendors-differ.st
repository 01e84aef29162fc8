(* cycles: 6 *)
(* expect: Main.wide = 60000 *)
(* expect: Main.wrapped = -5536 *)
(* expect: Main.even = 2 *)
(* expect: Main.odd = 4 *)
(* expect: Main.top = 32767 *)
(* expect: Main.nothing = 0 *)
(* expect: Main.rest = 0 *)
(* expect: Main.both = 2 *)
(* expect: Main.early = 0 *)
(* expect: Main.ms = 90000 *)
(* expect: Main.tod = 1000 *)
(* expect: Main.day = 86400 *)
(* expect: Main.back = -5 *)
(* expect: Main.cut = 'abc' *)
(* expect: Main.room = 81 *)
(* expect: Main.up.CV = 3 *)
(* expect: Main.down.CV = -3 *)
(* One line for each rule of the language reference that vendors settle differently. *)
FUNCTION Touch : BOOL VAR_IN_OUT n : INT; END_VAR n := n + 1; END_FUNCTION
PROGRAM Main
VAR
  i : INT := 30000; zero : INT; half : REAL := 0.5; none : REAL; flag, clock : BOOL;
  wide, ms, tod, day, back : DINT; wrapped, even, odd, top, nothing, rest, both, early, room : INT;
  cut : STRING(3); plain : STRING; up : CTU; down : CTD;
END_VAR
wide := i + i; wrapped := i + i;
even := REAL_TO_INT(2.0 + half); odd := REAL_TO_INT(3.0 + half);
top := REAL_TO_INT(1.0E9 * half); nothing := REAL_TO_INT(none / none);
rest := i MOD zero;
both := 0; flag := (FALSE AND Touch(both)) OR (TRUE OR Touch(both));
flag := (FALSE AND_THEN Touch(early)) OR (TRUE OR_ELSE Touch(early));
ms := TIME_TO_DINT(T#1m30s); tod := TOD_TO_DINT(TOD#00:00:01); day := DATE_TO_DINT(D#1970-01-02);
back := TIME_TO_DINT(T#5ms - T#10ms);
cut := 'abcdef'; room := SIZEOF(plain);
clock := NOT clock;
up(CU := clock, PV := 1); down(CD := clock, PV := 1);
END_PROGRAM
