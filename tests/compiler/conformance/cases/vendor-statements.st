(* cycles: 1 *)
(* expect: Main.a = 4 *)
(* expect: Main.b = 4 *)
(* expect: Main.lamp = TRUE *)
(* expect: Main.horn = FALSE *)
(* expect: Main.high = 18 *)
(* expect: Main.flags = 4672 *)
(* expect: Main.ready = TRUE *)
(* expect: Main.y = 8 *)
(* expect: Main.counter.CV = 0 *)
FUNCTIONBLOCK Old
VAR_INPUT x AT %I* : BIT; END_VAR
END_FUNCTION_BLOCK
TYPE Pair : STRUCT x, y : INT; END_STRUCT END_TYPE
FUNCTION Make : Pair
Make.y := 8;
END_FUNCTION
PROGRAM Main
VAR CONSTANT READY_BIT : INT := 9; END_VAR
VAR a, b, y : INT; lamp, ready : BOOL; horn : BOOL := TRUE; flags : WORD := 16#1234; high : BYTE; counter : CTU; END_VAR
a := b := 4;
lamp S= a = 4;
lamp R= a = 5;
horn R= lamp;
high := flags.%B1;
flags.%B0 := 16#40;
ready := flags.READY_BIT AND flags.%X6;
y := Make().y;
counter(CU := TRUE, RESET := TRUE);
END_PROGRAM
