(* cycles: 1 *)
(* expect: Main.mean = 30000 *)
(* expect: Main.limited = 32000 *)
(* expect: Main.above = TRUE *)
(* expect: Main.remainder = 0 *)
(* expect: Main.masked = 32767 *)
(* expect: Main.mixed = TRUE *)
(* Intermediates have 32 bits, and mixed signs compare by value. *)
PROGRAM Main
VAR
  a : INT := 30000;
  zero, mean, limited : INT;
  remainder : INT := 9;
  masked : WORD := 16#FFFF;
  big : UDINT := 4000000000;
  above, mixed : BOOL;
END_VAR
mean := (a + a) / 2;
limited := LIMIT(0, a + a, 32000);
above := a + a > a;
remainder := a MOD zero;
masked := masked AND NOT 16#8000;
mixed := -a < big;
END_PROGRAM
