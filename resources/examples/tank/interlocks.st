(* Keeps the tanks from overflowing and the heater from running dry, whatever the sequence and the loops ask for. *)
PROGRAM Interlocks
  VAR_EXTERNAL
    Level, BatchLevel : REAL;
    FillRequest, FillValve, PumpPermit, HeaterPermit : BOOL;
  END_VAR
  VAR
    tooFull : SR;
    covered : SR;
  END_VAR

  tooFull(S1 := Level > 95.0, R := Level < 85.0);
  PumpPermit := NOT tooFull.Q1;

  covered(S1 := Level > 25.0, R := Level < 15.0);
  HeaterPermit := covered.Q1;

  FillValve := FillRequest AND covered.Q1 AND BatchLevel < 95.0;
END_PROGRAM
