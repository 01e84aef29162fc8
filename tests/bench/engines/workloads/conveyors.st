(* cycles: 300000 *)
(* expect: Main.checksum = 1274643543 *)
(* A line of 48 conveyor zones that hand parcels on: an array of block instances, structures, and INT arithmetic. *)

TYPE Parcel : STRUCT id, weight, chute : INT; present : BOOL; END_STRUCT END_TYPE

FUNCTION_BLOCK Zone
  VAR_INPUT blocked : BOOL; speed : INT; END_VAR
  VAR_OUTPUT atEnd, jammed : BOOL; END_VAR
  VAR_IN_OUT load : Parcel; END_VAR
  VAR position, waited : INT; END_VAR
  IF NOT load.present THEN
    position := 0;
    waited := 0;
  ELSIF position < 600 THEN
    position := position + speed - load.weight / 8;
  ELSIF blocked THEN
    waited := waited + 1;
  END_IF;
  atEnd := load.present AND position >= 600;
  jammed := waited > 6;
END_FUNCTION_BLOCK

PROGRAM Main
  VAR
    checksum : UDINT;
    seed : UDINT := 7;
    zones : ARRAY[1..48] OF Zone;
    parcels : ARRAY[1..49] OF Parcel;
    sorted : ARRAY[0..7] OF INT;
    i, serial, jams : INT;
  END_VAR
  seed := seed * 22695477 + 1;
  IF NOT parcels[1].present AND seed < 500000000 THEN
    serial := serial MOD 9999 + 1;
    parcels[1].id := serial;
    parcels[1].weight := UDINT_TO_INT(seed / 1024 MOD 200);
    parcels[1].chute := UDINT_TO_INT(seed / 1048576 MOD 8);
    parcels[1].present := TRUE;
  END_IF;
  jams := 0;
  FOR i := 48 TO 1 BY -1 DO
    zones[i](blocked := parcels[i + 1].present, speed := 90 + i, load := parcels[i]);
    IF zones[i].atEnd AND NOT parcels[i + 1].present THEN
      parcels[i + 1] := parcels[i];
      parcels[i].present := FALSE;
    END_IF;
    IF zones[i].jammed THEN jams := jams + 1; END_IF;
  END_FOR;
  IF parcels[49].present THEN
    sorted[parcels[49].chute] := (sorted[parcels[49].chute] + parcels[49].id) MOD 10000;
    checksum := checksum + INT_TO_UDINT(sorted[parcels[49].chute]);
    parcels[49].present := FALSE;
  END_IF;
  checksum := checksum * 33 + INT_TO_UDINT(jams);
END_PROGRAM
