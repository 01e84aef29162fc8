TYPE Phase : (Waiting, Filling, Mixing, Draining); END_TYPE

(* Fills the batch tank, mixes and drains it, again and again. Every third batch is a large one. *)
PROGRAM BatchSequence
  VAR_EXTERNAL
    Level, BatchLevel : REAL;
    FillRequest, DrainValve : BOOL;
    Batches : DINT;
  END_VAR
  VAR
    state : Phase;
    settled : TON;
    mixed : TON;
  END_VAR

  settled(IN := state = Waiting AND Level > 40.0, PT := T#2s);
  mixed(IN := state = Mixing, PT := T#5s);
  CASE state OF
    Waiting:
      IF settled.Q THEN state := Filling; END_IF;
    Filling:
      IF BatchLevel >= SEL(Batches MOD 3 = 2, 70.0, 92.0) THEN state := Mixing; END_IF;
    Mixing:
      IF mixed.Q THEN state := Draining; END_IF;
    Draining:
      IF BatchLevel < 0.5 THEN
        state := Waiting;
        Batches := Batches + 1;
      END_IF;
  END_CASE;

  FillRequest := state = Filling;
  DrainValve := state = Draining;
END_PROGRAM
