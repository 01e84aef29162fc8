(* The compiler calls these for the BCD conversions, whatever their widths. *)

FUNCTION __FROM_BCD : LWORD
  VAR_INPUT digits : LWORD; END_VAR
  VAR weight : LWORD := 1; END_VAR
  WHILE digits <> 0 DO
    __FROM_BCD := __FROM_BCD + (digits AND 16#F) * weight;
    weight := weight * 10;
    digits := SHR(digits, 4);
  END_WHILE;
END_FUNCTION

FUNCTION __TO_BCD : LWORD
  VAR_INPUT number : LWORD; END_VAR
  VAR weight : LWORD := 1; END_VAR
  WHILE number <> 0 DO
    __TO_BCD := __TO_BCD + (number MOD 10) * weight;
    weight := SHL(weight, 4);
    number := number / 10;
  END_WHILE;
END_FUNCTION
