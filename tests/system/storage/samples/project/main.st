PROGRAM Count
VAR
    scans : DINT;
    half : REAL;
END_VAR
VAR RETAIN
    recipe : STRING;
END_VAR
scans := scans + 1;
half := DINT_TO_REAL(scans) / 2.0;
END_PROGRAM

CONFIGURATION Sample
    RESOURCE One ON PLC
        TASK Cycle(INTERVAL := T#50ms, PRIORITY := 0);
        PROGRAM P WITH Cycle : Count;
    END_RESOURCE
END_CONFIGURATION
