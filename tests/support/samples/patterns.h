#pragma once

// $u is the unit's number and $p the one before; $i counts a repeated part from 0, and $j from 1; $a is an address,
// $d any device and $n any number. A capital after the $ stands for other patterns.

#include <string_view>
#include <utility>

namespace bumpless::test {

inline constexpr std::size_t kDevices = 8, kSteps = 12;

inline constexpr std::string_view kDeviceBlocks = R"(TYPE
    DeviceMode : (Off, Hand, Automatic);
    Measurement : STRUCT
        value : REAL;
        high, low : BOOL;
        good : BOOL := TRUE;
    END_STRUCT;
END_TYPE

(* A valve with a limit switch and a travel time. *)
FUNCTION_BLOCK Valve
VAR_INPUT
    request, isOpen, permit : BOOL;
    mode : DeviceMode := Automatic;
    travel : TIME := T#5s;
END_VAR
VAR_OUTPUT
    command, fault : BOOL;
END_VAR
VAR
    watch : TON;
END_VAR
    command := permit AND (mode = Hand OR (mode = Automatic AND request));
    watch(IN := command <> isOpen, PT := travel);
    fault := watch.Q;
END_FUNCTION_BLOCK

(* Scales, smooths and checks a transmitter's signal. *)
FUNCTION_BLOCK Transmitter
VAR_INPUT
    raw : INT;
    span : REAL := 100.0;
END_VAR
VAR_OUTPUT
    reading : Measurement;
END_VAR
    reading.value := reading.value * 0.8 + 0.2 * span * INT_TO_REAL(raw) / 27648.0;
    reading.high := reading.value > 0.9 * span;
    reading.low := reading.value < 0.1 * span;
    reading.good := raw >= 0 AND raw <= 27648;
END_FUNCTION_BLOCK
)";

inline constexpr std::string_view kSignals = R"(    U$u_Raw$i AT %IW$a : INT; (* transmitter $j, 0 to 27648 *)
    U$u_Open$i : BOOL; (* limit switch of valve $j *)
    U$u_Drive$i AT %QX$u.$i : BOOL;
)";

inline constexpr std::string_view kDeviceVariables = R"(    valve$i : Valve := (travel := T#$ns);
    sensor$i : Transmitter;
)";

inline constexpr std::string_view kDeviceCalls = R"(    // Line $j
    sensor$i(raw := U$u_Raw$i, span := $n.0, reading => readings[$i]);
    valve$i(request := sequence.outputs.$i, isOpen := U$u_Open$i, permit := guard.permits[$i]);
    U$u_Drive$i := valve$i.command;
    IF valve$i.fault THEN
        report.faults := report.faults OR SHL(WORD#1, $i);
    END_IF;
)";

inline constexpr std::string_view kStep = R"(    $i: (* step $j *)
$A        IF timer.Q OR readings[$d].value > recipe.targets[$d] THEN
            step := $j;
            timer(IN := FALSE);
        END_IF;
)";

inline constexpr std::string_view kStepActions[] = {
    "        outputs.$i := TRUE;\n        outputs.$d := NOT readings[$d].high;\n",
    "        outputs := (outputs AND 16#0F0F) OR 16#00$n;\n",
    "        timer(IN := TRUE, PT := recipe.hold + T#$n00ms);\n",
    "        dosed := dosed + readings[$i].value * 0.$n;\n        phase := Phase$u#Dosing$u;\n",
    "        message := CONCAT('Waiting for line $j, step ', INT_TO_STRING(step));\n",
    "        IF NOT readings[$i].good THEN\n            phase := Held$u;\n            RETURN;\n        END_IF;\n",
};

inline constexpr std::string_view kLogic[] = {
    "    permits[$i] := enable AND NOT readings[$d].high AND (readings[$d].good OR bypass) AND NOT tripped;\n",
    R"(    (* Trip if line $j stays high. *)
    delays[$i](IN := readings[$i].high AND NOT bypass, PT := T#$ns);
    tripped := tripped OR delays[$i].Q;
)",
    R"(    IF readings[$i].value > $n.5 THEN
        demand := LIMIT(0.0, demand - 0.$n * (readings[$i].value - mean), 100.0);
    ELSIF readings[$d].low THEN
        demand := MIN(demand + $n.0, 100.0);
    ELSE
        permits[$d] := enable;
    END_IF;
)",
    R"(    mean := 0.0;
    FOR i := 0 TO 7 DO
        IF readings[i].good THEN
            mean := mean + readings[i].value / 8.0;
        END_IF;
    END_FOR;
)",
    R"(    edge(CLK := readings[$i].low);
    IF edge.Q THEN
        starts := starts + 1;
    END_IF;
)",
    "    demand := Curve$u(x := demand, gain := 1.$n) + SQRT(ABS(mean)) * 0.$n;\n",
    R"(    i := 0;
    WHILE i < 7 AND NOT permits[i] DO
        i := i + 1;
    END_WHILE;
    status := SEL(tripped, status, INT_TO_WORD(i + $n));
)",
    "\n    // Keep the lines in step.\n    status.$i := permits[$i] XOR permits[$d];\n",
};

inline constexpr std::pair<std::string_view, std::string_view> kUnitFiles[] = {
    {"unit$u_data.st", R"(TYPE
    Phase$u : (Idle$u, Dosing$u, Held$u, Done$u);
    Recipe$u : STRUCT
        name : STRING(24) := 'Grade $n';
        targets : ARRAY[0..7] OF REAL := [$n.0, $n.5, 6($n.0)];
        hold : TIME := T#$ns;
    END_STRUCT;
    Report$u : STRUCT
        phase : Phase$u;
        faults : WORD;
        level : INT;
        text : STRING;
    END_STRUCT;
END_TYPE

VAR_GLOBAL CONSTANT
    U$u_HISTORY : INT := 1$n;
END_VAR
VAR_GLOBAL RETAIN
    U$u_Recipe : Recipe$u;
    U$u_Batches : DINT;
END_VAR
VAR_GLOBAL
    U$u_Ready : BOOL; (* read by the next unit *)
$GEND_VAR
)"},
    {"unit$u_interlocks.st", R"((* The characteristic of the dosing pump. *)
FUNCTION Curve$u : REAL
VAR_INPUT
    x, gain : REAL;
END_VAR
VAR CONSTANT
    POINTS : ARRAY[0..4] OF REAL := [0.0, $n.0, $n.0, $n.0, 100.0];
END_VAR
VAR
    i : INT;
END_VAR
    i := LIMIT(0, REAL_TO_INT(x / 25.0), 3);
    Curve$u := gain * (POINTS[i] + (POINTS[i + 1] - POINTS[i]) * (x / 25.0 - INT_TO_REAL(i)));
END_FUNCTION

(* Decides which valves of unit $u may open. *)
FUNCTION_BLOCK Interlocks$u
VAR_INPUT
    enable, bypass : BOOL;
END_VAR
VAR_IN_OUT
    readings : ARRAY[0..7] OF Measurement;
END_VAR
VAR_OUTPUT
    permits : ARRAY[0..7] OF BOOL;
    tripped : BOOL; (* until the unit is disabled *)
    demand, mean : REAL;
    status : WORD;
    starts : DINT;
END_VAR
VAR
    delays : ARRAY[0..7] OF TON;
    edge : R_TRIG;
    i : INT;
END_VAR
    edge(CLK := enable);
    FOR i := 0 TO 7 DO
        tripped := tripped AND (enable OR delays[i].Q);
    END_FOR;
$L$LEND_FUNCTION_BLOCK
)"},
    {"unit$u_sequence.st", R"((* The batch sequence of unit $u. *)
FUNCTION_BLOCK Sequence$u
VAR_INPUT
    run : BOOL;
    recipe : Recipe$u;
    readings : ARRAY[0..7] OF Measurement;
END_VAR
VAR_OUTPUT
    outputs : WORD;
    phase : Phase$u;
    dosed : REAL;
    message : STRING;
END_VAR
VAR
    step : INT;
    timer : TON;
END_VAR
    IF NOT run THEN
        step := 0;
        phase := Idle$u;
    END_IF;
    CASE step OF
$S    ELSE
        phase := Done$u;
        step := 0;
    END_CASE;
END_FUNCTION_BLOCK
)"},
    {"unit$u.st", R"(PROGRAM Unit$u
VAR
$V    readings : ARRAY[0..7] OF Measurement;
    history : ARRAY[0..U$u_HISTORY] OF REAL;
    guard : Interlocks$u;
    sequence : Sequence$u;
    report : Report$u;
    total : DINT;
END_VAR
    guard(enable := U$p_Ready, bypass := FALSE, readings := readings);
    sequence(run := NOT guard.tripped, recipe := U$u_Recipe, readings := readings);

$D
    total := total + 1;
    history[total MOD U$u_HISTORY] := guard.mean;
    IF sequence.phase = Done$u AND report.phase <> Done$u THEN
        U$u_Batches := U$u_Batches + 1;
    END_IF;
    report.phase := sequence.phase;
    report.text := sequence.message;
$W    U$u_Ready := report.faults = 0;
END_PROGRAM
)"},
};

}  // namespace bumpless::test
