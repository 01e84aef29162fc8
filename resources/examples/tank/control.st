(* Holds the supply tank's level and temperature. The calls leave SP, AUTO and MAN_OUT to the operator's faceplates. *)
PROGRAM Loops
  VAR_EXTERNAL
    Setpoint, Level, Temperature, Pump, Heater : REAL;
    PumpPermit, HeaterPermit : BOOL;
  END_VAR
  VAR
    levelLoop : PID := (SP := 60.0, SP_MAX := 100.0, AUTO := TRUE, KP := 3.0, TI := T#5s);
    heatLoop : PID := (SP := 65.0, SP_MIN := 20.0, SP_MAX := 90.0, AUTO := TRUE, KP := 4.0, TI := T#8s);
    supplied : TOTALISER;
  END_VAR

  (* An interlock makes its loop track 0, so the loop starts again without a bump. *)
  levelLoop(PV := Level, TRACK := NOT PumpPermit, OUT => Pump);
  heatLoop(PV := Temperature, TRACK := NOT HeaterPermit, OUT => Heater);
  Setpoint := levelLoop.SP;
  supplied(IN := SCALE(Pump, 0.0, 100.0, 0.0, 36.0), PER := T#1h); (* m3 *)
END_PROGRAM
