(* cycles: 200000 *)
(* expect: Main.checksum = 3361017063 *)
(* 32 analog inputs in REAL: each is looked up in a calibration curve by bisection, smoothed, checked against
   limits with hysteresis and an on-delay, and scaled for an output. *)

VAR_GLOBAL CONSTANT
  CurveX : ARRAY[0..8] OF REAL := [0.0, 400.0, 900.0, 1500.0, 2100.0, 2600.0, 3100.0, 3600.0, 4096.0];
  CurveY : ARRAY[0..8] OF REAL := [-20.0, -4.0, 12.5, 30.0, 51.0, 74.5, 101.0, 135.0, 180.0];
END_VAR

FUNCTION Calibrated : REAL
  VAR_INPUT x : REAL; END_VAR
  VAR low, middle : DINT; high : DINT := 8; END_VAR
  WHILE high - low > 1 DO
    middle := (low + high) / 2;
    IF CurveX[middle] <= x THEN low := middle; ELSE high := middle; END_IF;
  END_WHILE;
  Calibrated := CurveY[low] + (CurveY[high] - CurveY[low]) * (x - CurveX[low]) / (CurveX[high] - CurveX[low]);
END_FUNCTION

FUNCTION_BLOCK Channel
  VAR_INPUT raw : INT; END_VAR
  VAR_OUTPUT value : REAL; alarm : BOOL; output : INT; END_VAR
  VAR hot : BOOL; delay : TON; END_VAR
  value := value + 0.125 * (Calibrated(INT_TO_REAL(raw)) - value);
  hot := value > 110.0 OR (hot AND value > 100.0);
  delay(IN := hot, PT := T#200ms);
  alarm := delay.Q;
  output := REAL_TO_INT(LIMIT(0.0, value * 200.0, 27648.0));
END_FUNCTION_BLOCK

PROGRAM Main
  VAR
    checksum : UDINT;
    seed : UDINT := 7;
    inputs : ARRAY[0..31] OF INT;
    channels : ARRAY[0..31] OF Channel;
    alarms : DWORD;
    i, sum : DINT;
  END_VAR
  alarms := 0;
  sum := 0;
  FOR i := 0 TO 31 DO
    seed := seed * 22695477 + 1;
    inputs[i] := (inputs[i] + UDINT_TO_INT(seed / 268435456)) MOD 4096;
    channels[i](raw := inputs[i]);
    alarms := SHL(alarms, 1) OR BOOL_TO_DWORD(channels[i].alarm);
    sum := sum + channels[i].output;
  END_FOR;
  checksum := checksum * 33 + DWORD_TO_UDINT(alarms) + DINT_TO_UDINT(sum);
END_PROGRAM
