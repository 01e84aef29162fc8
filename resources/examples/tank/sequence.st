TYPE Phase : (Filling, Draining); END_TYPE

(* Fills and drains the tank in batches, and guards against overflow. *)
PROGRAM BatchSequence
  VAR_EXTERNAL
    Setpoint, Level : REAL;
    PumpPermit : BOOL;
    Batches : DINT;
  END_VAR
  VAR
    state : Phase;
    settled : TON;
    tooFull : SR;
  END_VAR

  settled(IN := ABS(Setpoint - Level) < 2.0, PT := T#2s);
  CASE state OF
    Filling:
      Setpoint := 75.0;
      IF settled.Q AND Level > 50.0 THEN
        state := Draining;
      END_IF;
    Draining:
      Setpoint := 30.0;
      IF settled.Q AND Level < 50.0 THEN
        state := Filling;
        Batches := Batches + 1;
      END_IF;
  END_CASE;

  tooFull(S1 := Level > 95.0, R := Level < 85.0);
  PumpPermit := NOT tooFull.Q1;
END_PROGRAM
