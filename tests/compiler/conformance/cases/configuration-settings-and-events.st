(* cycles: 25 *)
(* expect: Left.valve.limit = 7 *)
(* expect: Right.valve.limit = 1 *)
(* expect: Lamp = TRUE *)
(* expect: Handler.count = 2 *)
(* expect: Ticks = 25 *)
FUNCTION_BLOCK Gate
VAR_OUTPUT open AT %Q* : BOOL; END_VAR
VAR limit : INT := 1; END_VAR
open := limit > 5;
END_FUNCTION_BLOCK
PROGRAM Side VAR valve : Gate; END_VAR valve(); END_PROGRAM
PROGRAM Clock
VAR_IN_OUT n : INT; END_VAR
VAR_OUTPUT pulse : BOOL; END_VAR
n := n + 1;
pulse := n MOD 10 >= 5 AND n < 20;
END_PROGRAM
PROGRAM OnEvent VAR count : INT; END_VAR count := count + 1; END_PROGRAM
CONFIGURATION Plant
  RESOURCE Core1 ON PLC
    VAR_GLOBAL Ticks : INT; Trigger : BOOL; Lamp AT %QX0.1 : BOOL; END_VAR
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 0);
    TASK Event(SINGLE := Trigger, PRIORITY := 1);
    PROGRAM Left WITH Fast : Side;
    PROGRAM Right WITH Fast : Side;
    PROGRAM Time WITH Fast : Clock(n := Ticks, pulse => Trigger);
    PROGRAM Handler WITH Event : OnEvent;
  END_RESOURCE
  VAR_CONFIG
    Core1.Left.valve.limit : INT := 7;
    Core1.Left.valve.open AT %QX0.1 : BOOL;
  END_VAR
END_CONFIGURATION
