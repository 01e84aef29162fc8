TYPE
  Mode : (Off, Slow, Fast);
  Recipe : STRUCT
    most : INT := 50;
    {attribute 'operator' := '1..most'} amount : INT;
  END_STRUCT;
END_TYPE

PROGRAM Main
  VAR CONSTANT Hottest : INT := 90; END_VAR
  VAR_OUTPUT
    scans : DINT;
    gain : REAL;
    {attribute 'operator'} go : BOOL;
    {attribute 'operator'} way : Mode;
    {attribute 'operator'} batch : STRING[8];
    {attribute 'operator'} share : INT(0..10);
    {attribute 'operator' := '0.1..Hottest'} heat : REAL := 20.0;
    {attribute 'operator' := 'T#1s..'} soak : TIME;
    {attribute 'operator' := '-5..5'} trim : ARRAY[1..2, 0..2] OF INT;
    recipes : ARRAY[1..3] OF Recipe;
  END_VAR
  VAR
    {attribute 'operator'} lamp AT %MX0.1 : BOOL;
    horn AT %MX0.2 : BOOL;
    level : PID := (SP_MIN := 10.0, SP_MAX := 80.0);
    free : PID;
    {attribute 'operator' := 'no'} inner : PID;
  END_VAR
  scans := scans + 1;
  level();
  free();
  inner();
END_PROGRAM
