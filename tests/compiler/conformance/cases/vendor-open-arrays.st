(* cycles: 1 *)
(* expect: Main.grid[2,-1] = 19 *)
(* expect: Main.grid[3,1] = 31 *)
(* expect: Main.sum = 150 *)
(* expect: Main.fixed = 3 *)
(* Bounds travel with an array, also from one call into the next. *)
FUNCTION Total : DINT
VAR_IN_OUT cells : ARRAY[*, *] OF INT; END_VAR
VAR i, j : DINT; END_VAR
FOR i := LOWER_BOUND(cells, 1) TO UPPER_BOUND(cells, 1) DO
  FOR j := LOWER_BOUND(cells, 2) TO UPPER_BOUND(cells, 2) DO
    Total := Total + cells[i, j];
  END_FOR
END_FOR
END_FUNCTION
FUNCTION_BLOCK Filler
VAR_IN_OUT cells : ARRAY[*, *] OF INT; END_VAR
VAR_OUTPUT sum : DINT; END_VAR
VAR i, j : INT; END_VAR
FOR i := 2 TO 3 DO FOR j := -1 TO 1 DO cells[i, j] := 10 * i + j; END_FOR END_FOR
sum := Total(cells);
END_FUNCTION_BLOCK
PROGRAM Main
VAR grid : ARRAY[2..3, -1..1] OF INT; fill : Filler; sum, fixed : DINT; END_VAR
fill(cells := grid, sum => sum);
fixed := UPPER_BOUND(grid, 1);
END_PROGRAM
