(* cycles: 2 *)
(* expect: Main.list[3] = 7 *)
(* expect: Main.rows[2].name = 'b' *)
(* expect: Main.box.cells[2] = 2 *)
(* expect: Main.box.count = 9 *)
(* expect: Main.first = 6 *)
(* expect: Main.length = 4 *)
(* expect: Main.calls = 2 *)
(* Lists without brackets, arrays of structures, and initial values that are known only when running. *)
TYPE
  Row : STRUCT name : STRING[4]; size : INT; END_STRUCT;
  Crate : STRUCT cells : ARRAY[1..2] OF INT; count : INT; END_STRUCT;
END_TYPE
FUNCTION Measure : INT
VAR_INPUT text : STRING; END_VAR
VAR n : INT := LEN(text); END_VAR
Measure := n;
END_FUNCTION
FUNCTION Tally : INT
VAR_STAT n : INT; END_VAR
n := n + 1;
Tally := n;
END_FUNCTION
PROGRAM Main
VAR
  list : ARRAY[1..4] OF INT := 5, 2(7), 1;
  rows : ARRAY[1..2] OF Row := (name := 'a', size := 1), (name := 'b');
  box : Crate := (cells := 1, 2, count := 9);
  cursor : POINTER TO INT := ADR(list);
  first, length, calls : INT;
END_VAR
IF first = 0 THEN cursor^ := 6; first := list[1]; cursor := cursor + 2; ELSE cursor^ := 0; first := list[1]; END_IF
length := Measure('four');
calls := Tally();
END_PROGRAM
