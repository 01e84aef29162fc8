(* cycles: 1 *)
(* expect: Main.joined = 'ab!' *)
(* expect: Main.same = TRUE *)
(* expect: Main.wide = 4 *)
(* expect: Main.code = 33 *)
(* expect: Main.picked = 2 *)
(* Characters, wide strings, and CASE on a character. *)
PROGRAM Main
VAR
  mark : CHAR := '!';
  text : WSTRING := "ab";
  joined : STRING;
  same : BOOL;
  wide, code, picked : INT;
END_VAR
joined := CONCAT(WSTRING_TO_STRING(text), mark);
same := mark = '!';
wide := LEN(CONCAT(text, text));
code := CHAR_TO_INT(mark);
CASE mark OF
  'a'..'z': picked := 1;
  '!': picked := 2;
END_CASE;
END_PROGRAM
