(* cycles: 3 *)
(* expect: Main.millis = 1500 *)
(* expect: Main.seconds = 86400 *)
(* expect: Main.day = TRUE *)
(* expect: Main.clock = TRUE *)
(* expect: Main.joined = TRUE *)
(* expect: Main.wrapped = TRUE *)
(* expect: Main.months = TRUE *)
(* expect: Main.half = TRUE *)
(* expect: Main.fine = TRUE *)
(* expect: Main.now = 20 *)
(* Times convert in their own units, and a time of day wraps at midnight. *)
PROGRAM Main
VAR
  stamp : DT := DT#2024-02-29-06:05:04;
  pause : TIME := T#1.5s;
  early : TOD := TOD#00:30:00;
  millis, seconds, now : DINT;
  day, clock, joined, wrapped, months, half, fine : BOOL;
END_VAR
millis := TIME_TO_DINT(pause);
seconds := DATE_TO_DINT(D#1970-01-02);
day := DT_TO_DATE(stamp) = D#2024-02-29;
clock := DT_TO_TOD(stamp) = TOD#06:05:04;
joined := CONCAT_DATE_TOD(DT_TO_DATE(stamp), DT_TO_TOD(stamp)) = stamp;
wrapped := early - T#1h = TOD#23:30:00;
months := SUB_DT_DT(stamp, DT#2023-12-01-06:05:04) = T#90d;
half := pause * 0.5 = T#750ms;
fine := pause + LTIME#1us = LTIME#1500001us;
now := TIME_TO_DINT(TIME());
END_PROGRAM
