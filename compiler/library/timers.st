(* On-delay: Q rises once IN has been TRUE for PT. ET is the time so far. *)
FUNCTION_BLOCK TON
  VAR_INPUT
    IN : BOOL; (* Starts the timer *)
    PT : TIME; (* Preset time *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* The delayed signal *)
    ET : TIME; (* Elapsed time *)
  END_VAR
  VAR M : BOOL; previous : TIME; END_VAR
  IF NOT IN THEN
    Q := FALSE;
    ET := T#0s;
  ELSIF NOT Q THEN
    IF NOT M THEN previous := TIME(); END_IF;
    Q := TIME() - previous >= PT - ET;
    IF Q THEN ET := PT; ELSE ET := ET + (TIME() - previous); END_IF;
    previous := TIME();
  END_IF;
  M := IN;
END_FUNCTION_BLOCK

(* Off-delay: Q rises with IN, and falls once IN has been FALSE for PT. *)
FUNCTION_BLOCK TOF
  VAR_INPUT
    IN : BOOL; (* Its fall starts the timer *)
    PT : TIME; (* Preset time *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* The extended signal *)
    ET : TIME; (* Elapsed time *)
  END_VAR
  VAR M : BOOL; previous : TIME; END_VAR
  IF IN THEN
    Q := TRUE;
    ET := T#0s;
  ELSIF Q THEN
    IF M THEN previous := TIME(); END_IF;
    Q := TIME() - previous < PT - ET;
    IF Q THEN ET := ET + (TIME() - previous); ELSE ET := PT; END_IF;
    previous := TIME();
  END_IF;
  M := IN;
END_FUNCTION_BLOCK

(* Pulse: a rising IN makes Q TRUE for PT. Edges during the pulse are ignored. *)
FUNCTION_BLOCK TP
  VAR_INPUT
    IN : BOOL; (* Starts the timer *)
    PT : TIME; (* Preset time *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* The pulse *)
    ET : TIME; (* Elapsed time *)
  END_VAR
  VAR M : BOOL; previous : TIME; END_VAR
  IF IN AND NOT M AND NOT Q THEN
    Q := TRUE;
    ET := T#0s;
    previous := TIME();
  END_IF;
  IF Q THEN
    Q := TIME() - previous < PT - ET;
    IF Q THEN ET := ET + (TIME() - previous); ELSE ET := PT; END_IF;
    previous := TIME();
  END_IF;
  IF NOT Q AND NOT IN THEN ET := T#0s; END_IF;
  M := IN;
END_FUNCTION_BLOCK
