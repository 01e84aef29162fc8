(* Holds the level at its setpoint with a PI controller, against a model of the tank. *)
PROGRAM LevelControl
  VAR_EXTERNAL
    Setpoint, Level, Pump : REAL;
    PumpPermit : BOOL;
  END_VAR
  VAR CONSTANT
    Period : REAL := 0.1; (* s *)
  END_VAR
  VAR
    gain : REAL := 6.0;
    integral : REAL;
    demand : REAL;
  END_VAR

  demand := gain * (Setpoint - Level) + integral;
  Pump := SEL(PumpPermit, 0.0, LIMIT(0.0, demand, 100.0));
  (* Integrating against a limit would wind the controller up. *)
  IF Pump = demand THEN
    integral := integral + 3.0 * (Setpoint - Level) * Period;
  END_IF;

  Level := LIMIT(0.0, Level + Period * (0.2 * Pump - 1.2 * SQRT(Level)), 100.0);
END_PROGRAM
