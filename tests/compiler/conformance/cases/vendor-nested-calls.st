(* cycles: 1 *)
(* expect: Main.table.motor.turns = 3 *)
(* expect: Main.mode = 'Busy' *)
(* expect: Main.half = -4 *)
(* A block inside another can be called from outside; a variable may have its type's name; SHR keeps a sign. *)
TYPE Mode : (Idle, Busy); END_TYPE
FUNCTION_BLOCK Drive VAR_INPUT step : INT; END_VAR VAR turns : INT; END_VAR turns := turns + step; END_FUNCTION_BLOCK
FUNCTION_BLOCK Turntable VAR motor : Drive; END_VAR END_FUNCTION_BLOCK
PROGRAM Main
VAR table : Turntable; mode : Mode; half : INT := -8; END_VAR
table.motor(step := 3);
mode := Mode.Busy;
half := SHR(half, 1);
END_PROGRAM
