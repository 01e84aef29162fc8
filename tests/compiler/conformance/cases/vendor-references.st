(* cycles: 1 *)
(* expect: Main.a = 12 *)
(* expect: Main.point.y = 4 *)
(* expect: Main.wasBound = FALSE *)
(* expect: Main.isBound = TRUE *)
(* expect: Main.viaStart = 12 *)
TYPE Pair : STRUCT x, y : INT; END_STRUCT END_TYPE
FUNCTION Twice
VAR_INPUT target : REFERENCE TO INT; END_VAR
target := target * 2;
END_FUNCTION
PROGRAM Main
VAR
  a : INT := 3;
  point : Pair;
  whole : REFERENCE TO Pair;
  alias : REFERENCE TO INT REF= a;
  wasBound, isBound : BOOL;
  viaStart : INT;
END_VAR
wasBound := __ISVALIDREF(whole);
whole REF= point;
isBound := __ISVALIDREF(whole);
whole.y := 4;
Twice(a);
Twice(alias);
viaStart := alias;
END_PROGRAM
