(* cycles: 1 *)
(* expect: Main.built = TRUE *)
(* expect: Main.weekday = 4 *)
(* expect: Main.y = 2024 *)
(* expect: Main.m = 2 *)
(* expect: Main.d = 29 *)
(* expect: Main.s = 4 *)
(* expect: Main.wrong = 0 *)
(* Dates split into their parts and join again, on every day that a DATE can hold. *)
PROGRAM Main
VAR
  built : BOOL;
  weekday, y, m, d, h, n, s, ms, wrong : INT;
  day : UDINT;
  today : DATE;
END_VAR
FOR day := 0 TO 49710 DO
  today := UDINT_TO_DATE(day * 86400);
  SPLIT_DATE(IN := today, YEAR => y, MONTH => m, DAY => d);
  IF CONCAT_DATE(y, m, d) <> today THEN wrong := wrong + 1; END_IF;
END_FOR;
built := CONCAT_DT(2100, 3, 1, 6, 5, 4, 0) = DT#2100-03-01-06:05:04;
weekday := DAY_OF_WEEK(D#2024-02-29);
SPLIT_DT(DT#2024-02-29-06:05:04, y, m, d, h, n, s, ms);
END_PROGRAM
