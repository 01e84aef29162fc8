(* cycles: 1 *)
(* expect: Main.even = 2 *)
(* expect: Main.odd = 4 *)
(* expect: Main.high = 32767 *)
(* expect: Main.low = 0 *)
(* expect: Main.nan = 0 *)
(* expect: Main.foldedEven = 2 *)
(* expect: Main.foldedHigh = 32767 *)
(* expect: Main.foldedLow = 0 *)
(* Reals round to even and saturate, at run time and as constants alike. *)
PROGRAM Main
VAR
  x : REAL := 2.5;
  zero : REAL;
  even, odd, high, foldedEven, foldedHigh : INT;
  nan : INT := 9;
  low, foldedLow : UINT := 9;
END_VAR
even := REAL_TO_INT(x);
odd := REAL_TO_INT(x + 1.0);
high := REAL_TO_INT(x * 1.0E6);
low := REAL_TO_UINT(-x);
nan := REAL_TO_INT(zero / zero);
foldedEven := REAL_TO_INT(2.5);
foldedHigh := REAL_TO_INT(2.5E6);
foldedLow := REAL_TO_UINT(-2.5);
END_PROGRAM
