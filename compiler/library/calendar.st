(* Dates and times of day, from and to their parts.
   Years are counted from March, so that a leap day comes last, and days from 1 March of the year 0. *)

(* The date of a year, month and day. *)
FUNCTION CONCAT_DATE : DATE
  VAR_INPUT YEAR, MONTH, DAY : DINT; END_VAR
  VAR years, days : DINT; END_VAR
  years := YEAR - BOOL_TO_DINT(MONTH <= 2);
  days := years * 365 + years / 4 - years / 100 + years / 400 + (153 * ((MONTH + 9) MOD 12) + 2) / 5 + DAY - 1;
  CONCAT_DATE := LINT_TO_DATE(DINT_TO_LINT(days - 719468) * 86400);
END_FUNCTION

(* The time of day of an hour, minute, second and millisecond. *)
FUNCTION CONCAT_TOD : TOD
  VAR_INPUT HOUR, MINUTE, SECOND, MILLISECOND : DINT; END_VAR
  CONCAT_TOD := TOD#00:00:00 + DINT_TO_TIME(((HOUR * 60 + MINUTE) * 60 + SECOND) * 1000 + MILLISECOND);
END_FUNCTION

(* The date and time of all these parts. A DT holds whole seconds. *)
FUNCTION CONCAT_DT : DT
  VAR_INPUT YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, MILLISECOND : DINT; END_VAR
  CONCAT_DT := CONCAT_DATE_TOD(CONCAT_DATE(YEAR, MONTH, DAY), CONCAT_TOD(HOUR, MINUTE, SECOND, MILLISECOND));
END_FUNCTION

(* The year, month and day of a date. *)
FUNCTION SPLIT_DATE
  VAR_INPUT IN : DATE; END_VAR
  VAR_OUTPUT YEAR, MONTH, DAY : INT; END_VAR
  VAR quarterDays, centuries, days, months : DINT; END_VAR
  quarterDays := 4 * (UDINT_TO_DINT(DATE_TO_UDINT(IN) / 86400) + 719468) + 3;
  centuries := quarterDays / 146097;
  quarterDays := (quarterDays MOD 146097) / 4 * 4 + 3;
  days := (quarterDays MOD 1461) / 4;
  months := (5 * days + 2) / 153;
  YEAR := DINT_TO_INT(100 * centuries + quarterDays / 1461 + months / 10);
  MONTH := DINT_TO_INT((months + 2) MOD 12 + 1);
  DAY := DINT_TO_INT(days - (153 * months + 2) / 5 + 1);
END_FUNCTION

(* The hour, minute, second and millisecond of a time of day. *)
FUNCTION SPLIT_TOD
  VAR_INPUT IN : TOD; END_VAR
  VAR_OUTPUT HOUR, MINUTE, SECOND, MILLISECOND : INT; END_VAR
  VAR total : DINT; END_VAR
  total := TOD_TO_DINT(IN);
  HOUR := DINT_TO_INT(total / 3600000);
  MINUTE := DINT_TO_INT(total / 60000 MOD 60);
  SECOND := DINT_TO_INT(total / 1000 MOD 60);
  MILLISECOND := DINT_TO_INT(total MOD 1000);
END_FUNCTION

(* All the parts of a date and time. *)
FUNCTION SPLIT_DT
  VAR_INPUT IN : DT; END_VAR
  VAR_OUTPUT YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, MILLISECOND : INT; END_VAR
  SPLIT_DATE(IN := DT_TO_DATE(IN), YEAR => YEAR, MONTH => MONTH, DAY => DAY);
  SPLIT_TOD(IN := DT_TO_TOD(IN), HOUR => HOUR, MINUTE => MINUTE, SECOND => SECOND, MILLISECOND => MILLISECOND);
END_FUNCTION

(* 0 for Sunday, up to 6 for Saturday. *)
FUNCTION DAY_OF_WEEK : INT
  VAR_INPUT IN : DATE; END_VAR
  DAY_OF_WEEK := UDINT_TO_INT((DATE_TO_UDINT(IN) / 86400 + 4) MOD 7);
END_FUNCTION
