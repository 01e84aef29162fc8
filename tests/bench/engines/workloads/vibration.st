(* cycles: 150000 *)
(* expect: Main.checksum = 1866533122 *)
(* Vibration monitoring in LREAL: 64 samples pass two biquads and a 12-tap filter, and give an RMS and a peak.
   The arrays are passed by reference. *)

TYPE Block : ARRAY[0..63] OF LREAL; END_TYPE

FUNCTION_BLOCK Biquad
  VAR_INPUT b0, b1, b2, a1, a2 : LREAL; END_VAR
  VAR_IN_OUT samples : Block; END_VAR
  VAR z1, z2, x, y : LREAL; i : DINT; END_VAR
  FOR i := 0 TO 63 DO
    x := samples[i];
    y := b0 * x + z1;
    z1 := b1 * x - a1 * y + z2;
    z2 := b2 * x - a2 * y;
    samples[i] := y;
  END_FOR;
END_FUNCTION_BLOCK

FUNCTION Rms : LREAL
  VAR_IN_OUT samples : Block; END_VAR
  VAR i : DINT; sum : LREAL; END_VAR
  FOR i := 0 TO 63 DO
    sum := sum + samples[i] * samples[i];
  END_FOR;
  Rms := SQRT(sum / 64.0);
END_FUNCTION

PROGRAM Main
  VAR
    checksum : UDINT;
    seed : UDINT := 7;
    samples : Block;
    taps : ARRAY[0..11] OF LREAL := [0.01, 0.03, 0.06, 0.1, 0.14, 0.16, 0.16, 0.14, 0.1, 0.06, 0.03, 0.01];
    highPass, lowPass : Biquad;
    i, k : DINT;
    sum, peak : LREAL;
  END_VAR
  FOR i := 0 TO 63 DO
    seed := seed * 22695477 + 1;
    samples[i] := UDINT_TO_LREAL(seed / 65536) - 32768.0;
  END_FOR;
  highPass(b0 := 0.9, b1 := -1.8, b2 := 0.9, a1 := -1.78, a2 := 0.8, samples := samples);
  lowPass(b0 := 0.2, b1 := 0.4, b2 := 0.2, a1 := -0.37, a2 := 0.2, samples := samples);
  peak := 0.0;
  FOR i := 11 TO 63 DO
    sum := 0.0;
    FOR k := 0 TO 11 DO
      sum := sum + taps[k] * samples[i - k];
    END_FOR;
    peak := MAX(peak, ABS(sum));
  END_FOR;
  checksum := checksum * 33 + LREAL_TO_UDINT(Rms(samples)) + 65536 * LREAL_TO_UDINT(peak);
END_PROGRAM
