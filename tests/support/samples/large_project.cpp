#include "tests/support/samples/large_project.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>
#include <span>

#include "tests/support/samples/patterns.h"

namespace bumpless::test {
namespace {

class UnitWriter {
public:
    UnitWriter(std::size_t number, std::mt19937& random) : number_(number), random_(random) {}

    std::string fill(std::string_view pattern, std::size_t item = 0) {
        std::string text;
        for (std::size_t at = 0; at < pattern.size(); ++at) {
            if (pattern[at] == '$')
                text += expand(pattern[++at], item);
            else
                text += pattern[at];
        }
        return text;
    }

    std::string repeat(std::string_view pattern, std::size_t count) {
        std::string text;
        for (std::size_t item = 0; item < count; ++item) text += fill(pattern, item);
        return text;
    }

private:
    std::string anyOf(std::span<const std::string_view> patterns, std::size_t count) {
        std::string text;
        while (count-- > 0) text += fill(patterns[random_() % patterns.size()], random_() % kDevices);
        return text;
    }

    std::string expand(char mark, std::size_t item) {
        switch (mark) {
        case 'u': return std::to_string(number_);
        case 'p': return std::to_string(std::max<std::size_t>(number_ - 1, 1));
        case 'i': return std::to_string(item);
        case 'j': return std::to_string(item + 1);
        case 'a': return std::to_string(number_ * kDevices + item);
        case 'd': return std::to_string(random_() % kDevices);
        case 'n': return std::to_string(1 + random_() % 99);
        case 'G': return repeat(kSignals, kDevices);
        case 'V': return repeat(kDeviceVariables, kDevices);
        case 'D': return repeat(kDeviceCalls, kDevices);
        case 'S': return repeat(kStep, kSteps);
        case 'A': return anyOf(kStepActions, 1 + random_() % 2);
        case 'L': return anyOf(kLogic, 20 + random_() % 10);
        case 'W': return number_ % 4 == 0 ? "    report.level := total;\n" : "";
        default: return {};
        }
    }

    std::size_t number_;
    std::mt19937& random_;
};

std::string configuration(std::size_t units) {
    std::string text = "CONFIGURATION Plant\n";
    for (const std::size_t core : {1, 2}) {
        text += "RESOURCE Core" + std::to_string(core) + " ON PLC\n" +
                "    TASK Fast(INTERVAL := T#20ms, PRIORITY := 1);\n"
                "    TASK Slow(INTERVAL := T#100ms, PRIORITY := 2);\n";
        for (std::size_t unit = core; unit <= units; unit += 2)
            text += "    PROGRAM U" + std::to_string(unit) + " WITH " + (unit % 3 == 0 ? "Slow" : "Fast") + " : Unit" +
                    std::to_string(unit) + ";\n";
        text += "END_RESOURCE\n";
    }
    return text + "END_CONFIGURATION\n";
}

std::size_t linesIn(const SourceFile& file) { return std::size_t(std::ranges::count(file.text, '\n')); }

}  // namespace

std::vector<SourceFile> largeProject(std::size_t lines, unsigned seed) {
    std::mt19937 random(seed);
    std::vector<SourceFile> files{{"devices.st", std::string(kDeviceBlocks)}};
    std::size_t units = 0;
    for (std::size_t written = countLines(files); written + units < lines || units < 2;) {
        UnitWriter unit(++units, random);
        for (const auto& [name, pattern] : kUnitFiles)
            written += linesIn(files.emplace_back(SourceFile{unit.fill(name), unit.fill(pattern)}));
    }
    files.push_back({"plant.st", configuration(units)});
    return files;
}

std::size_t countLines(const std::vector<SourceFile>& files) {
    std::size_t lines = 0;
    for (const SourceFile& file : files) lines += linesIn(file);
    return lines;
}

SourceFile joined(const std::vector<SourceFile>& files) {
    SourceFile all{"plant.st", ""};
    for (const SourceFile& file : files) all.text += file.text;
    return all;
}

void writeProject(const std::vector<SourceFile>& files, const std::string& folder) {
    std::filesystem::create_directories(folder);
    std::ofstream(folder + "/project.json") << R"({"format": 1, "name": "Plant"})" << '\n';
    for (const SourceFile& file : files) {
        std::filesystem::create_directories(std::filesystem::path(folder + "/" + file.path).parent_path());
        std::ofstream(folder + "/" + file.path) << file.text;
    }
}

}  // namespace bumpless::test
