(* cycles: 300000 *)
(* expect: Main.checksum = 4256351155 *)
(* A recipe of 96 steps is worked through on every scan: one long CASE over a table, with LINT totals. *)

PROGRAM Main
  VAR
    checksum : UDINT;
    seed : UDINT := 7;
    actions, amounts : ARRAY[1..96] OF INT;
    loaded : BOOL;
    n : INT;
    amount, level, heat, stir : DINT;
    total : LINT;
    valves : WORD;
  END_VAR
  IF NOT loaded THEN
    FOR n := 1 TO 96 DO
      seed := seed * 22695477 + 1;
      actions[n] := UDINT_TO_INT(seed / 268435456);
      amounts[n] := UDINT_TO_INT(seed / 4096 MOD 500);
    END_FOR;
    loaded := TRUE;
  END_IF;
  FOR n := 1 TO 96 DO
    amount := amounts[n];
    CASE actions[n] OF
      0: level := level + amount;
      1: level := MAX(level - amount, 0);
      2: heat := heat + amount / 7;
      3: heat := heat * 9 / 10;
      4: stir := amount;
      5: stir := (stir + amount) MOD 360;
      6: valves.0 := level > 1000;
      7: valves.5 := heat > stir;
      8: valves := ROL(valves, 3);
      9: valves := valves XOR DINT_TO_WORD(amount);
      10: total := total + level;
      11: total := total + DINT_TO_LINT(heat) * stir;
      12: total := total / 3;
      13, 14: level := MIN(level, 20 * amount);
    ELSE
      heat := ABS(heat - level) MOD 5000;
    END_CASE;
  END_FOR;
  checksum := checksum * 33 + LINT_TO_UDINT(total) + DINT_TO_UDINT(level + heat) + WORD_TO_UDINT(valves);
END_PROGRAM
