(* Q is TRUE for one call when CLK rises. *)
FUNCTION_BLOCK R_TRIG
  VAR_INPUT
    CLK : BOOL; (* The signal that is watched *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* TRUE for one call *)
  END_VAR
  VAR M : BOOL; END_VAR
  Q := CLK AND NOT M;
  M := CLK;
END_FUNCTION_BLOCK

(* Q is TRUE for one call when CLK falls. A CLK that starts FALSE has not fallen. *)
FUNCTION_BLOCK F_TRIG
  VAR_INPUT
    CLK : BOOL; (* The signal that is watched *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* TRUE for one call *)
  END_VAR
  VAR M : BOOL; END_VAR
  Q := M AND NOT CLK;
  M := CLK;
END_FUNCTION_BLOCK

(* A latch in which set wins. *)
FUNCTION_BLOCK SR
  VAR_INPUT
    S1 : BOOL; (* Set, which wins *)
    R : BOOL; (* Reset *)
  END_VAR
  VAR_OUTPUT
    Q1 : BOOL; (* The latched state *)
  END_VAR
  Q1 := S1 OR (Q1 AND NOT R);
END_FUNCTION_BLOCK

(* A latch in which reset wins. *)
FUNCTION_BLOCK RS
  VAR_INPUT
    S : BOOL; (* Set *)
    R1 : BOOL; (* Reset, which wins *)
  END_VAR
  VAR_OUTPUT
    Q1 : BOOL; (* The latched state *)
  END_VAR
  Q1 := NOT R1 AND (S OR Q1);
END_FUNCTION_BLOCK
