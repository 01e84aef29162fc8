(* cycles: 6 *)
(* expect: Main.c.rises = 3 *)
(* expect: Main.c.falls = 2 *)
(* expect: Main.refused = FALSE *)
(* expect: Main.accepted = TRUE *)
(* expect: Main.sum = 7 *)
(* expect: Main.kept = 5 *)
(* Edge inputs, a function's own ENO, and the default of an omitted array input. *)
FUNCTION_BLOCK Edges
VAR_INPUT up : BOOL R_EDGE; down : BOOL F_EDGE; END_VAR
VAR_OUTPUT rises, falls : INT; END_VAR
IF up THEN rises := rises + 1; END_IF;
IF down THEN falls := falls + 1; END_IF;
END_FUNCTION_BLOCK
FUNCTION Total : INT
VAR_INPUT extra : INT; parts : ARRAY[1..2] OF INT := [2, 4]; END_VAR
IF extra < 0 THEN ENO := FALSE; END_IF;
Total := parts[1] + parts[2] + extra;
END_FUNCTION
PROGRAM Main
VAR
  c : Edges;
  level, accepted : BOOL;
  refused : BOOL := TRUE;
  sum : INT;
  kept : INT := 5;
END_VAR
c(up := level, down := level);
level := NOT level;
sum := Total(extra := -1, ENO => refused);
sum := Total(extra := 1, ENO => accepted);
kept := ADD(EN := FALSE, IN1 := 1, IN2 := 2);
END_PROGRAM
