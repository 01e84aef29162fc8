(* The seconds since the call before; 0 at the first. A pause, such as a stop of the core, counts as one step. *)
FUNCTION_BLOCK __STEP
  VAR_OUTPUT
    SECONDS : LREAL; (* since the call before *)
    FIRST : BOOL; (* this is the first call *)
  END_VAR
  VAR called : BOOL; previous : LTIME; gap, usual : LREAL; END_VAR
  FIRST := NOT called;
  usual := gap;
  gap := SEL(called, 0.0, MAX(0.0, LTIME_TO_LREAL(LTIME() - previous) / 1.0E9));
  SECONDS := SEL(usual > 0.0 AND gap > 1.0 AND gap > 10.0 * usual, gap, usual);
  previous := LTIME();
  called := TRUE;
END_FUNCTION_BLOCK

(* PID controller with output limits and anti-windup. It changes between AUTO, MAN and tracking without a bump. *)
FUNCTION_BLOCK PID
  VAR_INPUT
    PV : REAL; (* measured value *)
    {attribute 'operator' := 'SP_MIN..SP_MAX if set'} SP : REAL; (* setpoint *)
    {attribute 'operator'} AUTO : BOOL; (* TRUE asks for AUTO, FALSE for MAN *)
    {attribute 'operator' := 'OUT_MIN..OUT_MAX'}
    MAN_OUT : REAL; (* output in MAN; in the other modes the block keeps it equal to OUT *)
    KP : REAL := 1.0; (* gain; negative if the output must rise with PV *)
    TI : TIME; (* integral time; T#0s for none *)
    TD : TIME; (* derivative time, acting on PV; T#0s for none *)
    OUT_MIN : REAL; (* lowest output *)
    OUT_MAX : REAL := 100.0; (* highest output *)
    SP_MIN : REAL; (* lowest setpoint *)
    SP_MAX : REAL; (* highest setpoint; there are no limits unless it is above SP_MIN *)
    TRACK : BOOL; (* makes the output follow TRACK_IN, in either mode *)
    TRACK_IN : REAL; (* output while tracking *)
  END_VAR
  VAR_OUTPUT
    OUT : REAL; (* output *)
    IN_AUTO : BOOL; (* the mode is AUTO *)
    LIMITED : BOOL; (* the output is at a limit *)
  END_VAR
  VAR
    clock : __STEP;
    held, primed : BOOL;
    seenStarts : UDINT;
    integral, slope, lastPV, lastKP : LREAL;
  END_VAR
  VAR_TEMP error, action, wanted, filter, change : LREAL; END_VAR

  clock();
  (* After a start-up that drops loops to MAN, AUTO has to be asked for anew. *)
  held := AUTO AND (held OR MANUAL_STARTS() <> seenStarts);
  seenStarts := MANUAL_STARTS();
  AUTO := AUTO AND NOT held;
  IN_AUTO := AUTO;

  IF clock.FIRST THEN OUT := LIMIT(OUT_MIN, MAN_OUT, OUT_MAX); END_IF;
  wanted := SEL(TRACK, SEL(AUTO, MAN_OUT, OUT), TRACK_IN);
  IF wanted - wanted <> 0.0 THEN wanted := OUT; END_IF; (* NaN or infinite *)
  wanted := LIMIT(OUT_MIN, wanted, OUT_MAX);
  error := SEL(SP_MAX > SP_MIN, SP, LIMIT(SP_MIN, SP, SP_MAX)) - PV;

  IF error * KP - error * KP = 0.0 THEN
    filter := TIME_TO_LREAL(TD) / 10000.0; (* a tenth of TD, in seconds *)
    IF filter <= 0.0 OR NOT primed THEN
      slope := 0.0;
    ELSE
      slope := (filter * slope + PV - lastPV) / (filter + clock.SECONDS);
    END_IF;
    action := error - 10.0 * filter * slope;
    IF clock.FIRST AND AUTO AND NOT TRACK THEN
      integral := wanted;
    ELSIF TRACK OR NOT AUTO OR NOT primed THEN
      integral := wanted - KP * action;
    ELSE
      integral := integral + (lastKP - KP) * action; (* retuning does not move the output *)
      IF TI > T#0s THEN
        (* Integrate only as far as the limit. *)
        change := KP * error * clock.SECONDS * 1000.0 / TIME_TO_LREAL(TI);
        wanted := integral + KP * action;
        integral := integral + LIMIT(MIN(0.0, OUT_MIN - wanted), change, MAX(0.0, OUT_MAX - wanted));
      END_IF;
    END_IF;
    IF AUTO AND NOT TRACK THEN wanted := LIMIT(OUT_MIN, integral + KP * action, OUT_MAX); END_IF;
    lastPV := PV;
    lastKP := KP;
    primed := TRUE;
  ELSE
    primed := FALSE; (* a failed measurement holds the output *)
  END_IF;

  OUT := LREAL_TO_REAL(wanted);
  LIMITED := OUT <= OUT_MIN OR OUT >= OUT_MAX;
  IF AUTO OR TRACK THEN MAN_OUT := OUT; END_IF;
END_FUNCTION_BLOCK

(* Ramp: OUT moves towards IN no faster than the given rates. It starts at IN. *)
FUNCTION_BLOCK RAMP
  VAR_INPUT
    IN : REAL; (* target *)
    UP : REAL := 1.0; (* fastest rise, per second *)
    DOWN : REAL := 1.0; (* fastest fall, per second *)
    RESET : BOOL; (* makes OUT equal to IN at once *)
  END_VAR
  VAR_OUTPUT
    OUT : REAL; (* ramped value *)
    BUSY : BOOL; (* OUT has not reached IN *)
  END_VAR
  VAR clock : __STEP; value : LREAL; END_VAR
  clock();
  IF IN - IN = 0.0 THEN
    value := LIMIT(value - ABS(DOWN) * clock.SECONDS, IN, value + ABS(UP) * clock.SECONDS);
    IF RESET OR clock.FIRST THEN value := IN; END_IF;
  END_IF;
  OUT := LREAL_TO_REAL(value);
  BUSY := OUT <> IN;
END_FUNCTION_BLOCK

(* First-order lag: after a step of IN, OUT covers 63 % of the way in TAU. It starts at IN. *)
FUNCTION_BLOCK LAG
  VAR_INPUT
    IN : REAL; (* value to filter *)
    TAU : TIME; (* time constant *)
    RESET : BOOL; (* makes OUT equal to IN at once *)
  END_VAR
  VAR_OUTPUT
    OUT : REAL; (* filtered value *)
  END_VAR
  VAR clock : __STEP; value : LREAL; END_VAR
  clock();
  IF IN - IN <> 0.0 THEN RETURN; END_IF;
  IF RESET OR clock.FIRST OR TAU <= T#0s THEN
    value := IN;
  ELSE
    value := IN + (value - IN) * EXP(-1000.0 * clock.SECONDS / TIME_TO_LREAL(TAU));
  END_IF;
  OUT := LREAL_TO_REAL(value);
END_FUNCTION_BLOCK

(* Dead time: OUT is what IN was DELAY ago. Until then it is the first value of IN. *)
FUNCTION_BLOCK DEAD_TIME
  VAR_INPUT
    IN : REAL; (* value to delay *)
    DELAY : TIME; (* exact up to 250 scans; longer ones are sampled at DELAY / 250 *)
    RESET : BOOL; (* forgets the past, and makes OUT equal to IN *)
  END_VAR
  VAR_OUTPUT
    OUT : REAL; (* delayed value *)
  END_VAR
  VAR
    values : ARRAY[0..255] OF REAL;
    times : ARRAY[0..255] OF LTIME;
    oldest, next : USINT; (* a queue, whose positions wrap *)
    called : BOOL;
    stored : LTIME;
  END_VAR
  VAR_TEMP length : LTIME; END_VAR
  length := TIME_TO_LTIME(DELAY);
  IF RESET OR NOT called OR DELAY <= T#0s OR LTIME() < stored THEN
    OUT := IN;
    oldest := next;
    stored := LTIME();
    called := TRUE;
    RETURN;
  END_IF;
  WHILE oldest <> next AND_THEN LTIME() - times[oldest] >= length DO
    OUT := values[oldest];
    oldest := TO_USINT(oldest + 1);
  END_WHILE;
  IF LTIME() - stored >= length / 250 AND TO_USINT(next + 1) <> oldest THEN
    stored := LTIME();
    values[next] := IN;
    times[next] := stored;
    next := TO_USINT(next + 1);
  END_IF;
END_FUNCTION_BLOCK

(* Maps IN_MIN..IN_MAX to OUT_MIN..OUT_MAX along a straight line. Either range may fall. *)
FUNCTION SCALE : REAL
  VAR_INPUT
    IN : REAL; (* value to scale *)
    IN_MIN : REAL; (* the input that gives OUT_MIN *)
    IN_MAX : REAL := 100.0; (* the input that gives OUT_MAX *)
    OUT_MIN : REAL; (* result at IN_MIN *)
    OUT_MAX : REAL := 100.0; (* result at IN_MAX *)
  END_VAR
  IF IN_MAX = IN_MIN THEN
    SCALE := OUT_MIN;
  ELSE
    SCALE := LREAL_TO_REAL(OUT_MIN + (REAL_TO_LREAL(IN) - IN_MIN) * (OUT_MAX - OUT_MIN) / (IN_MAX - IN_MIN));
  END_IF;
END_FUNCTION

(* Two-point switch: Q rises when IN is above HIGH, and falls when IN is below LOW. *)
FUNCTION_BLOCK HYSTERESIS
  VAR_INPUT
    IN : REAL; (* value to watch *)
    HIGH : REAL; (* switches on above this *)
    LOW : REAL; (* switches off below this *)
  END_VAR
  VAR_OUTPUT
    Q : BOOL; (* state of the switch *)
  END_VAR
  Q := IN > HIGH OR (Q AND NOT (IN < LOW));
END_FUNCTION_BLOCK

(* Totaliser: adds up a rate, such as a flow, over time. *)
FUNCTION_BLOCK TOTALISER
  VAR_INPUT
    IN : REAL; (* rate *)
    PER : TIME := T#1s; (* time unit of the rate, such as T#1h for m3/h *)
    HOLD : BOOL; (* stops adding *)
    RESET : BOOL; (* sets the total to 0 *)
  END_VAR
  VAR_OUTPUT
    TOTAL : LREAL; (* sum since the last reset *)
  END_VAR
  VAR clock : __STEP; previous : LREAL; END_VAR
  clock();
  IF IN - IN = 0.0 THEN
    IF NOT HOLD AND PER > T#0s THEN
      TOTAL := TOTAL + (previous + IN) / 2.0 * clock.SECONDS * 1000.0 / TIME_TO_LREAL(PER);
    END_IF;
    previous := IN;
  END_IF;
  IF RESET THEN TOTAL := 0.0; END_IF;
END_FUNCTION_BLOCK
