#include "tests/support/stations/plant_size.h"

#include <QString>
#include <algorithm>

namespace bumpless::test {
namespace {

constexpr int kMoreDevices = 29, kWordsEach = 16, kFirstWord = 100;

constexpr const char* kPlantPrograms = R"(
PROGRAM ManyLoops
  VAR i, n : DINT; loop : ARRAY[0..499] OF PID; END_VAR
  VAR sensors AT %IW100 : ARRAY[0..463] OF INT; valves AT %QW100 : ARRAY[0..463] OF INT; END_VAR
  n := n + 1;
  FOR i := 0 TO 499 DO
    loop[i](PV := INT_TO_REAL(sensors[i MOD 464]) + SIN(DINT_TO_REAL(n + i)), SP := 0.5, AUTO := TRUE, TI := T#5s);
    valves[i MOD 464] := REAL_TO_INT(loop[i].OUT * 100.0);
  END_FOR;
END_PROGRAM
PROGRAM ManyTimers
  VAR i : DINT; timer : ARRAY[1..5000] OF TON; END_VAR
  FOR i := 1 TO 5000 DO timer[i](IN := TRUE, PT := T#10h); END_FOR;
END_PROGRAM
)";

}  // namespace

PlantSize::PlantSize() {
    const auto answer = [](const io::ModbusServer::Request& request) {
        if (!request.writes) std::ranges::fill(request.items, 0);
        return io::ModbusServer::Answer::Done;
    };
    while (devices_.size() < kMoreDevices) devices_.emplace_back(Address{}, answer, 0);
}

Program PlantSize::enlarge(Program program) const {
    std::string& text = program.text;
    const std::string end = "END_RESOURCE";
    if (text.find(end) == text.rfind(end)) text.insert(text.find(end) + end.size(), " RESOURCE Second ON PLC " + end);
    text.insert(text.find(end), "TASK Loops(INTERVAL := T#50ms, PRIORITY := 5); PROGRAM Pids WITH Loops : ManyLoops; ");
    text.insert(text.rfind(end),
                "TASK Times(INTERVAL := T#20ms, PRIORITY := 5); PROGRAM Tons WITH Times : ManyTimers; ");
    text += kPlantPrograms;

    QString devices;
    for (int i = 0; i < kMoreDevices; ++i) {
        devices += QString(R"({"name": "field%1", "address": "127.0.0.1:%2", "map": [
            {"table": "input", "start": 0, "count": %3, "at": "%IW%4"},
            {"table": "holding", "start": 0, "count": %3, "at": "%QW%4"}]}, )")
                       .arg(i)
                       .arg(devices_[i].port())
                       .arg(kWordsEach)
                       .arg(kFirstWord + i * kWordsEach);
    }
    const std::string list = R"("devices": [)";
    program.settings.insert(program.settings.find(list) + list.size(), devices.toStdString());
    return program;
}

}  // namespace bumpless::test
