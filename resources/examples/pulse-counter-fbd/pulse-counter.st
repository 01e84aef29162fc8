(* Core1 counts pulses every 10 ms, in the diagram CountPulses. Core2 watches them
   every 100 ms and resets the count once the input has been held for 5 s. *)

PROGRAM WatchPulses
  VAR_EXTERNAL
    IN1 : BOOL;
    RST : BOOL;
    OUT2 : BOOL;
    CNT : INT;
  END_VAR
  VAR
    held : TON;
  END_VAR
  held(IN := IN1, PT := T#5s);
  RST := held.Q;
  OUT2 := CNT > 3;
END_PROGRAM

CONFIGURATION PulseCounter
  RESOURCE Core1 ON PLC
    VAR_GLOBAL
      {attribute 'shared' := 'write'} IN1 : BOOL;
      OUT1 : BOOL;
      {attribute 'shared' := 'read'} RST : BOOL;
      {attribute 'shared' := 'write'} CNT : INT;
    END_VAR
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);
    PROGRAM Count WITH Fast : CountPulses;
  END_RESOURCE
  RESOURCE Core2 ON PLC
    VAR_GLOBAL
      {attribute 'shared' := 'read'} CNT : INT;
      {attribute 'shared' := 'write'} RST : BOOL;
      OUT2 : BOOL;
      {attribute 'shared' := 'read'} IN1 : BOOL;
    END_VAR
    TASK Slow(INTERVAL := T#100ms, PRIORITY := 1);
    PROGRAM Watch WITH Slow : WatchPulses;
  END_RESOURCE
END_CONFIGURATION
