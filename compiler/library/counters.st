(* Counts rising edges of CU, up to the limit of INT. R clears CV; Q is TRUE from PV on. *)
FUNCTION_BLOCK CTU
  VAR_INPUT CU, R : BOOL; PV : INT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : INT; END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 32767 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of INT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD
  VAR_INPUT CD, LD : BOOL; PV : INT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : INT; END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > -32768 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within INT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD
  VAR_INPUT CU, CD, R, LD : BOOL; PV : INT; END_VAR
  VAR_OUTPUT QU, QD : BOOL; CV : INT; END_VAR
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
  VAR_INPUT CU, R : BOOL; PV : DINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : DINT; END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 2147483647 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of DINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_DINT
  VAR_INPUT CD, LD : BOOL; PV : DINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : DINT; END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > -2147483648 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within DINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_DINT
  VAR_INPUT CU, CD, R, LD : BOOL; PV : DINT; END_VAR
  VAR_OUTPUT QU, QD : BOOL; CV : DINT; END_VAR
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
  VAR_INPUT CU, R : BOOL; PV : LINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : LINT; END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 9223372036854775807 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of LINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_LINT
  VAR_INPUT CD, LD : BOOL; PV : LINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : LINT; END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > LINT#-9223372036854775808 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within LINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_LINT
  VAR_INPUT CU, CD, R, LD : BOOL; PV : LINT; END_VAR
  VAR_OUTPUT QU, QD : BOOL; CV : LINT; END_VAR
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
  VAR_INPUT CU, R : BOOL; PV : UDINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : UDINT; END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < 4294967295 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of UDINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_UDINT
  VAR_INPUT CD, LD : BOOL; PV : UDINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : UDINT; END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > 0 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within UDINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_UDINT
  VAR_INPUT CU, CD, R, LD : BOOL; PV : UDINT; END_VAR
  VAR_OUTPUT QU, QD : BOOL; CV : UDINT; END_VAR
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
  VAR_INPUT CU, R : BOOL; PV : ULINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : ULINT; END_VAR
  VAR M : BOOL; END_VAR
  IF R THEN CV := 0; ELSIF CU AND NOT M AND CV < ULINT#18446744073709551615 THEN CV := CV + 1; END_IF;
  M := CU;
  Q := CV >= PV;
END_FUNCTION_BLOCK

(* Counts rising edges of CD, down to the limit of ULINT. LD loads PV; Q is TRUE from 0 down. *)
FUNCTION_BLOCK CTD_ULINT
  VAR_INPUT CD, LD : BOOL; PV : ULINT; END_VAR
  VAR_OUTPUT Q : BOOL; CV : ULINT; END_VAR
  VAR M : BOOL; END_VAR
  IF LD THEN CV := PV; ELSIF CD AND NOT M AND CV > 0 THEN CV := CV - 1; END_IF;
  M := CD;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Counts up on CU and down on CD, within ULINT. Edges in the same call cancel; R wins over LD. *)
FUNCTION_BLOCK CTUD_ULINT
  VAR_INPUT CU, CD, R, LD : BOOL; PV : ULINT; END_VAR
  VAR_OUTPUT QU, QD : BOOL; CV : ULINT; END_VAR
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
