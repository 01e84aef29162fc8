#include "compiler/graphical/fbd/arrange.h"
#include "tests/support/samples/drawing.h"
#include "tests/support/samples/large_project.h"

namespace bumpless::test {
namespace {

constexpr int kAreas = 20, kDrives = 25, kBlocksInArea = 11, kDiagramsInArea = 3;

/// With `area` for each @, and `item` for each ~.
std::string filled(std::string_view pattern, int area, int item = 0) {
    std::string text;
    for (const char each : pattern)
        text += each == '@' ? std::to_string(area) : each == '~' ? std::to_string(item) : std::string(1, each);
    return text;
}

std::string repeated(std::string_view pattern, int area, int count) {
    std::string text;
    for (int item = 1; item <= count; ++item) text += filled(pattern, area, item);
    return text;
}

std::string blockText(int area, int item) {
    return filled(
               "(* Runs a drive of area @, and keeps its recent speeds. *)\nFUNCTION_BLOCK Drive@_~\n"
               "  VAR_INPUT run : BOOL; END_VAR\n  VAR_IN_OUT speed : REAL; END_VAR\n"
               "  VAR\n    delay : TON;\n    slot : INT;\n    recent : ARRAY[0..9] OF REAL;\n  END_VAR\n"
               "  delay(IN := run, PT := T#2s);\n  slot := (slot + 1) MOD 10;\n  recent[slot] := speed;\n",
               area, item) +
           repeated("  IF delay.Q AND speed < ~.0 THEN // the ramp's step ~\n    speed := speed + 0.~;\n  END_IF;\n",
                    area, 30) +
           "END_FUNCTION_BLOCK\n";
}

std::string interlockFile(int area, int item) {
    Drawing sheet;
    std::string timers;
    for (int drive = item; drive <= kDrives; drive += kDiagramsInArea) {
        const auto named = [&](const char* pattern) { return filled(pattern, area, drive); };
        const fbd::Id high = sheet.block("GT", {sheet.input(named("A@_Speed~")), sheet.input(named("A@_Limit~"))});
        const fbd::Id both = sheet.block("AND", {sheet.pin(high), sheet.input(named("A@_Run~"))});
        const fbd::Id delay = sheet.block("TON", {sheet.pin(both), sheet.input("T#1s")}, named("late~"));
        sheet.add(fbd::Kind::Output, named("A@_Trip~"), {sheet.pin(delay)});
        timers += named("late~ : TON; ");
    }
    fbd::arrange(sheet.diagram);
    return sheet.file(filled("FUNCTION_BLOCK Interlock@_~ VAR ", area, item) + timers + "END_VAR END_FUNCTION_BLOCK");
}

std::string programText(int area) {
    return filled("PROGRAM Area@\n  VAR\n", area) + repeated("    drive~ : Drive@_~;\n", area, kBlocksInArea) +
           repeated("    guard~ : Interlock@_~;\n", area, kDiagramsInArea) + "  END_VAR\n" +
           repeated("  drive~(run := A@_Run~ AND NOT A@_Trip~, speed := A@_Speed~);\n", area, kBlocksInArea) +
           repeated("  guard~();\n", area, kDiagramsInArea) + "END_PROGRAM\n";
}

}  // namespace

std::vector<SourceFile> siteProject() {
    std::vector<SourceFile> files;
    std::string instances;
    for (int area = 1; area <= kAreas; ++area) {
        files.push_back({filled("Area@/Signals@.st", area),
                         "VAR_GLOBAL\n" +
                             repeated("  A@_Run~ : BOOL := TRUE; (* Drive ~ of area @ is asked to run *)\n"
                                      "  A@_Trip~ : BOOL; (* It has been too fast for a second *)\n"
                                      "  A@_Speed~ : REAL; (* In revolutions a second *)\n"
                                      "  A@_Limit~ : REAL := ~0.0;\n",
                                      area, kDrives) +
                             "END_VAR\n"});
        files.push_back({filled("Area@/Area@.st", area), programText(area)});
        for (int item = 1; item <= kBlocksInArea; ++item)
            files.push_back({filled("Area@/Drives/Drive@_~.st", area, item), blockText(area, item)});
        for (int item = 1; item <= kDiagramsInArea; ++item)
            files.push_back({filled("Area@/Interlocks/Interlock@_~.xml", area, item), interlockFile(area, item)});
        instances += filled("    PROGRAM Main@ WITH Cyclic : Area@;\n", area);
    }
    files.push_back({"configuration.st",
                     "CONFIGURATION Site\n  RESOURCE Core1 ON PLC\n"
                     "    TASK Cyclic(INTERVAL := T#50ms, PRIORITY := 1);\n" +
                         instances + "  END_RESOURCE\nEND_CONFIGURATION\n"});
    return files;
}

}  // namespace bumpless::test
