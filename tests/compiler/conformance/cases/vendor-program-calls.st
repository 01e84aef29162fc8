(* cycles: 3 *)
(* expect: Main.seen = 13 *)
(* expect: Helper.calls = 3 *)
(* expect: Watcher.copy = 13 *)
(* A program that another calls runs only then; any program's variables can be read by its name. *)
PROGRAM Helper
VAR_INPUT base : INT; END_VAR
VAR_OUTPUT total : INT; END_VAR
VAR calls : INT; END_VAR
calls := calls + 1;
total := base + calls;
END_PROGRAM
PROGRAM Main
VAR seen : INT; END_VAR
Helper(base := 10);
seen := Helper.total;
END_PROGRAM
PROGRAM Watcher
VAR copy : INT; END_VAR
copy := Main.seen;
END_PROGRAM
