(* Stands in for the plant and its sensors. *)
PROGRAM TankModel
  VAR_EXTERNAL
    Level, BatchLevel, Temperature, Pump, Heater : REAL;
    FillValve, DrainValve : BOOL;
  END_VAR
  VAR CONSTANT
    Period : REAL := 0.1; (* s *)
  END_VAR
  VAR
    inflow : LAG; (* the pump runs up *)
    heating : DEAD_TIME; (* warm water takes a while to reach the sensor *)
    content : REAL := 35.0;
    warmth : REAL := 45.0;
    transfer : REAL;
    noise : UINT := 1;
  END_VAR

  inflow(IN := 0.1 * Pump, TAU := T#1s);
  heating(IN := Heater, DELAY := T#1s);
  transfer := SEL(FillValve, 0.0, 0.6 * SQRT(content));
  content := LIMIT(0.0, content + Period * (inflow.OUT - 0.2 * SQRT(content) - transfer), 100.0);
  BatchLevel := LIMIT(0.0, BatchLevel + Period * (2.0 * transfer - SEL(DrainValve, 0.0, 2.5 * SQRT(BatchLevel))), 100.0);
  (* The pump brings water at 15 degrees. *)
  warmth := warmth + Period * (0.06 * heating.OUT - (warmth - 15.0) * (0.04 + 0.006 * inflow.OUT));

  noise := TO_UINT(noise * 25173 + 13849);
  Level := content + (noise / 65535.0 - 0.5) * 0.3;
  Temperature := warmth;
END_PROGRAM
