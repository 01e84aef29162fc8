CONFIGURATION Tank
  RESOURCE Logic ON PLC
    VAR_GLOBAL
      {attribute 'shared' := 'write'} Setpoint : REAL := 30.0; (* wanted level, % *)
      {attribute 'shared' := 'write'} PumpPermit : BOOL; (* FALSE while the tank is too full *)
      {attribute 'shared' := 'read'} Level : REAL := 20.0; (* measured level, % *)
      Batches : DINT; (* completed since the start *)
    END_VAR
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);
    PROGRAM Sequence WITH Fast : BatchSequence;
  END_RESOURCE
  RESOURCE Regulation ON PLC
    VAR_GLOBAL
      {attribute 'shared' := 'read'} Setpoint : REAL := 30.0;
      {attribute 'shared' := 'read'} PumpPermit : BOOL;
      {attribute 'shared' := 'write'} Level : REAL := 20.0;
      Pump : REAL; (* speed, % *)
    END_VAR
    TASK Slow(INTERVAL := T#100ms, PRIORITY := 1);
    PROGRAM Control WITH Slow : LevelControl;
  END_RESOURCE
END_CONFIGURATION
