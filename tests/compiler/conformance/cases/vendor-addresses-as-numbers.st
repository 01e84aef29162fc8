(* cycles: 1 *)
(* expect: Main.bytes[3] = 255 *)
(* expect: Main.bytes[4] = 0 *)
(* expect: Main.span = 4 *)
(* expect: Main.view.low = 52 *)
TYPE Overlay : UNION whole : WORD; low : BYTE; END_UNION END_TYPE
PROGRAM Main
VAR bytes : ARRAY[0..4] OF BYTE; p : POINTER TO BYTE; last, span : DWORD; view : Overlay; END_VAR
p := ADR(bytes);
last := p + 4;
WHILE p < last DO p^ := 255; p := p + 1; END_WHILE
span := p - ADR(bytes);
view.whole := 16#1234;
END_PROGRAM
