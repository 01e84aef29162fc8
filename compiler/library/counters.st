(* Counts rising edges of CU, up to the limit of INT. R clears CV; Q is TRUE from PV on. *)
FUNCTION_BLOCK CTU
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    R : BOOL; (* Reset *)
    PV : INT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached PV *)
    CV : INT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 32767 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of INT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD
  VAR_INPUT
    CD : BOOL; (* Counts down on a rising edge *)
    LD : BOOL; (* Loads PV *)
    PV : INT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached 0 *)
    CV : INT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > -32768 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within INT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    CD : BOOL; (* Counts down on a rising edge *)
    R : BOOL; (* Reset *)
    LD : BOOL; (* Loads PV *)
    PV : INT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    QU : BOOL; (* CV has reached PV *)
    QD : BOOL; (* CV has reached 0 *)
    CV : INT; (* The count *)
  END_VAR
  VAR up, down : R_TRIG; END_VAR
  up(CLK := CU);
  down(CLK := CD);
  IF R THEN CV := 0;
  ELSIF LD THEN CV := PV;
  ELSIF up.Q AND NOT down.Q AND CV < 32767 THEN CV := CV + 1;
  ELSIF down.Q AND NOT up.Q AND CV > -32768 THEN CV := CV - 1;
  END_IF;
  QU := CV >= PV;
  QD := CV <= 0;
END_FUNCTION_BLOCK

(* Counts rising edges of CU, up to the limit of DINT. R clears CV; Q is TRUE from PV on. *)
FUNCTION_BLOCK CTU_DINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    R : BOOL; (* Reset *)
    PV : DINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached PV *)
    CV : DINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 2147483647 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of DINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_DINT
  VAR_INPUT
    CD : BOOL; (* Counts down on a rising edge *)
    LD : BOOL; (* Loads PV *)
    PV : DINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached 0 *)
    CV : DINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > -2147483648 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within DINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_DINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    CD : BOOL; (* Counts down on a rising edge *)
    R : BOOL; (* Reset *)
    LD : BOOL; (* Loads PV *)
    PV : DINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    QU : BOOL; (* CV has reached PV *)
    QD : BOOL; (* CV has reached 0 *)
    CV : DINT; (* The count *)
  END_VAR
  VAR up, down : R_TRIG; END_VAR
  up(CLK := CU);
  down(CLK := CD);
  IF R THEN CV := 0;
  ELSIF LD THEN CV := PV;
  ELSIF up.Q AND NOT down.Q AND CV < 2147483647 THEN CV := CV + 1;
  ELSIF down.Q AND NOT up.Q AND CV > -2147483648 THEN CV := CV - 1;
  END_IF;
  QU := CV >= PV;
  QD := CV <= 0;
END_FUNCTION_BLOCK

(* Counts rising edges of CU, up to the limit of LINT. R clears CV; Q is TRUE from PV on. *)
FUNCTION_BLOCK CTU_LINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    R : BOOL; (* Reset *)
    PV : LINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached PV *)
    CV : LINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 9223372036854775807 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of LINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_LINT
  VAR_INPUT
    CD : BOOL; (* Counts down on a rising edge *)
    LD : BOOL; (* Loads PV *)
    PV : LINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached 0 *)
    CV : LINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > LINT#-9223372036854775808 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within LINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_LINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    CD : BOOL; (* Counts down on a rising edge *)
    R : BOOL; (* Reset *)
    LD : BOOL; (* Loads PV *)
    PV : LINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    QU : BOOL; (* CV has reached PV *)
    QD : BOOL; (* CV has reached 0 *)
    CV : LINT; (* The count *)
  END_VAR
  VAR up, down : R_TRIG; END_VAR
  up(CLK := CU);
  down(CLK := CD);
  IF R THEN CV := 0;
  ELSIF LD THEN CV := PV;
  ELSIF up.Q AND NOT down.Q AND CV < 9223372036854775807 THEN CV := CV + 1;
  ELSIF down.Q AND NOT up.Q AND CV > LINT#-9223372036854775808 THEN CV := CV - 1;
  END_IF;
  QU := CV >= PV;
  QD := CV <= 0;
END_FUNCTION_BLOCK

(* Counts rising edges of CU, up to the limit of UDINT. R clears CV; Q is TRUE from PV on. *)
FUNCTION_BLOCK CTU_UDINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    R : BOOL; (* Reset *)
    PV : UDINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached PV *)
    CV : UDINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 4294967295 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of UDINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_UDINT
  VAR_INPUT
    CD : BOOL; (* Counts down on a rising edge *)
    LD : BOOL; (* Loads PV *)
    PV : UDINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached 0 *)
    CV : UDINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > 0 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within UDINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_UDINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    CD : BOOL; (* Counts down on a rising edge *)
    R : BOOL; (* Reset *)
    LD : BOOL; (* Loads PV *)
    PV : UDINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    QU : BOOL; (* CV has reached PV *)
    QD : BOOL; (* CV has reached 0 *)
    CV : UDINT; (* The count *)
  END_VAR
  VAR up, down : R_TRIG; END_VAR
  up(CLK := CU);
  down(CLK := CD);
  IF R THEN CV := 0;
  ELSIF LD THEN CV := PV;
  ELSIF up.Q AND NOT down.Q AND CV < 4294967295 THEN CV := CV + 1;
  ELSIF down.Q AND NOT up.Q AND CV > 0 THEN CV := CV - 1;
  END_IF;
  QU := CV >= PV;
  QD := CV <= 0;
END_FUNCTION_BLOCK

(* Counts rising edges of CU, up to the limit of ULINT. R clears CV; Q is TRUE from PV on. *)
FUNCTION_BLOCK CTU_ULINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    R : BOOL; (* Reset *)
    PV : ULINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached PV *)
    CV : ULINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < ULINT#18446744073709551615 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of ULINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_ULINT
  VAR_INPUT
    CD : BOOL; (* Counts down on a rising edge *)
    LD : BOOL; (* Loads PV *)
    PV : ULINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* CV has reached 0 *)
    CV : ULINT; (* The count *)
  END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > 0 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within ULINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_ULINT
  VAR_INPUT
    CU : BOOL; (* Counts up on a rising edge *)
    CD : BOOL; (* Counts down on a rising edge *)
    R : BOOL; (* Reset *)
    LD : BOOL; (* Loads PV *)
    PV : ULINT; (* Preset value *)
  END_VAR
  VAR_OUTPUT
    QU : BOOL; (* CV has reached PV *)
    QD : BOOL; (* CV has reached 0 *)
    CV : ULINT; (* The count *)
  END_VAR
  VAR up, down : R_TRIG; END_VAR
  up(CLK := CU);
  down(CLK := CD);
  IF R THEN CV := 0;
  ELSIF LD THEN CV := PV;
  ELSIF up.Q AND NOT down.Q AND CV < ULINT#18446744073709551615 THEN CV := CV + 1;
  ELSIF down.Q AND NOT up.Q AND CV > 0 THEN CV := CV - 1;
  END_IF;
  QU := CV >= PV;
  QD := CV <= 0;
END_FUNCTION_BLOCK
