(* cycles: 1 *)
(* expect: Main.sum = 7 *)
(* expect: Main.text = 'wide' *)
(* expect: Main.fine = 1500 *)
(* expect: Main.q = TRUE *)
(* expect: Main.n = 5 *)
(* Globals need no VAR_EXTERNAL, and a project's own TON takes the library's place. *)
VAR_GLOBAL a : INT := 3; END_VAR
FUNCTION_BLOCK TON VAR_OUTPUT Q : BOOL; END_VAR Q := TRUE; END_FUNCTION_BLOCK
FUNCTION Size : INT VAR_IN_OUT CONSTANT s : STRING; END_VAR Size := LEN(s); END_FUNCTION
PROGRAM Main
VAR_GLOBAL b : INT := 4; END_VAR
VAR sum, n : INT; text : WSTRING(8); fine : LINT; own : TON; q : BOOL; END_VAR
sum := a + b;
text := CONCAT("wi", "de");
fine := TO_LINT(LTIME#1us500ns);
own(Q => q);
n := Size('hello');
END_PROGRAM
