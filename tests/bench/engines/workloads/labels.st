(* cycles: 200000 *)
(* expect: Main.checksum = 1329481094 *)
(* Text for a label printer: four fields of a template are filled in, and the result is taken apart again. *)

FUNCTION Fill : STRING(120)
  VAR_INPUT text : STRING(120); field, value : STRING(20); END_VAR
  VAR place : INT; END_VAR
  place := FIND(text, field);
  Fill := INSERT(DELETE(text, LEN(field), place), value, place - 1);
END_FUNCTION

PROGRAM Main
  VAR
    checksum : UDINT;
    seed : UDINT := 7;
    goods : ARRAY[0..3] OF STRING(20) := ['Wheat flour', 'Rye', 'Whole oat flakes', 'Semolina'];
    text : STRING(120);
    part, greatest : STRING(40);
    bar : INT;
  END_VAR
  seed := seed * 22695477 + 1;
  text := 'Lot <lot>|<goods>|Net <net> g|Packed on line <line>|';
  text := Fill(text, '<lot>', UDINT_TO_STRING(seed / 4096));
  text := Fill(text, '<goods>', goods[seed / 1073741824]);
  text := Fill(text, '<net>', UDINT_TO_STRING(seed / 256 MOD 2500));
  text := Fill(text, '<line>', UDINT_TO_STRING(seed / 65536 MOD 12));
  greatest := '';
  bar := FIND(text, '|');
  WHILE bar > 0 DO
    part := LEFT(text, bar - 1);
    IF part > greatest THEN greatest := part; END_IF;
    checksum := checksum * 33 + INT_TO_UDINT(LEN(part));
    text := RIGHT(text, LEN(text) - bar);
    bar := FIND(text, '|');
  END_WHILE;
  checksum := checksum * 33 + INT_TO_UDINT(LEN(greatest));
END_PROGRAM
