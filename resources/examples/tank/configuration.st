(* A heated supply tank feeds a batch tank. One core runs the batches and the interlocks. The other holds the level
   and the temperature, against a model of the plant. *)
CONFIGURATION Tank
  RESOURCE Logic ON PLC
    VAR_GLOBAL
      {attribute 'shared' := 'write'} PumpPermit : BOOL; (* FALSE while the supply tank is too full *)
      {attribute 'shared' := 'write'} HeaterPermit : BOOL; (* FALSE while the heater could run dry *)
      {attribute 'shared' := 'write'} FillValve : BOOL; (* from the supply tank to the batch tank *)
      {attribute 'shared' := 'write'} DrainValve : BOOL; (* out of the batch tank *)
      {attribute 'shared' := 'read'} Level : REAL := 35.0; (* supply tank, % *)
      {attribute 'shared' := 'read'} BatchLevel : REAL; (* batch tank, % *)
      FillRequest : BOOL; (* the sequence wants the fill valve open *)
      Batches : DINT; (* completed since the start *)
    END_VAR
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);
    PROGRAM Sequence WITH Fast : BatchSequence;
    PROGRAM Safety WITH Fast : Interlocks;
  END_RESOURCE
  RESOURCE Regulation ON PLC
    VAR_GLOBAL
      {attribute 'shared' := 'read'} PumpPermit : BOOL;
      {attribute 'shared' := 'read'} HeaterPermit : BOOL;
      {attribute 'shared' := 'read'} FillValve : BOOL;
      {attribute 'shared' := 'read'} DrainValve : BOOL;
      {attribute 'shared' := 'write'} Level : REAL := 35.0;
      {attribute 'shared' := 'write'} BatchLevel : REAL;
      Setpoint : REAL; (* the level being aimed at, % *)
      Temperature : REAL := 45.0; (* supply tank, degrees C *)
      Pump : REAL; (* speed, % *)
      Heater : REAL; (* power, % *)
    END_VAR
    TASK Slow(INTERVAL := T#100ms, PRIORITY := 1);
    PROGRAM Model WITH Slow : TankModel;
    PROGRAM Control WITH Slow : Loops;
  END_RESOURCE
END_CONFIGURATION
