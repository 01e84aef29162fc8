(* cycles: 2 *)
(* expect: Main.seen = 42 *)
(* expect: Main.echoed = 43 *)
(* expect: Main.bit = TRUE *)
(* Connections in the configuration, and located variables that overlap. *)
PROGRAM Echo
VAR_INPUT given : INT; END_VAR
VAR_OUTPUT answer : INT; END_VAR
VAR_EXTERNAL Reply : INT; END_VAR
VAR
  seen, echoed : INT;
  marker AT %MW1 : WORD;
  bit : BOOL;
END_VAR
seen := given;
echoed := Reply;
answer := given + 1;
marker := 16#0100;
bit := %MX3.0;
END_PROGRAM
CONFIGURATION Plant
VAR_GLOBAL Request : INT := 42; Reply : INT; END_VAR
RESOURCE Cpu ON PLC
  TASK Cycle(INTERVAL := T#10ms, PRIORITY := 0);
  PROGRAM Main WITH Cycle : Echo(given := Request, answer => Reply);
END_RESOURCE
END_CONFIGURATION
