(* cycles: 1 *)
(* expect: Main.motor.runs = 2 *)
(* expect: Main.motor.speed = 0 *)
(* expect: Main.kept = 7 *)
(* expect: Main.steps = 11 *)
(* An action shares its POU's variables, and may stand inside it or after it. *)
FUNCTION_BLOCK Drive
VAR_INPUT speed : INT; END_VAR
VAR_OUTPUT runs : INT; END_VAR
Count();
ACTION Count: runs := runs + 1; END_ACTION
END_FUNCTION_BLOCK
ACTION Halt
speed := 0;
END_ACTION

PROGRAM Main
VAR motor : Drive; kept, steps, action : INT; END_VAR
VAR_TEMP scratch : INT; END_VAR
scratch := 7;
motor(speed := 5);
motor.Count();
motor.Halt();
Step();
action := 10;
steps := steps + action;
kept := scratch;
END_PROGRAM
ACTION Main.Step: steps := steps + 1; END_ACTION
