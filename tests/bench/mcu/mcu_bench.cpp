// The firmware's flash and RAM, and what it costs a scan to exchange shared variables.

#include <elf.h>

#include <QTemporaryDir>
#include <cstdio>

#include "app/local_station/mcu/mcu_emulator.h"
#include "app/local_station/station.h"
#include "runtime/core/bytecode/image.h"
#include "runtime/core/bytecode/scalars.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/waiting.h"

using namespace bumpless;

namespace {

/// With `-icount shift=6` every instruction takes this long on the board's clock, however busy the machine is.
constexpr Nanos kInstruction = 64;
constexpr std::uint64_t kScans = 200;

void printFootprint(const std::string& firmware) {
    const std::string file = test::contentOf(firmware);
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(file.data());
    const auto head = bytecode::load<Elf32_Ehdr>(bytes);
    const auto section = [&](unsigned i) {
        return bytecode::load<Elf32_Shdr>(bytes + head.e_shoff + i * head.e_shentsize);
    };
    unsigned flash = 0, ram = 0;
    std::printf("Firmware, bytes\n");
    for (unsigned i = 0; i < head.e_shnum; ++i) {
        const Elf32_Shdr each = section(i);
        if (!(each.sh_flags & SHF_ALLOC) || each.sh_size == 0) continue;
        std::printf("  %-10s %7u\n", &file[section(head.e_shstrndx).sh_offset + each.sh_name], each.sh_size);
        if (each.sh_type != SHT_NOBITS) flash += each.sh_size;
        if (each.sh_flags & SHF_WRITE) ram += each.sh_size;
    }
    std::printf("  flash %u, RAM before any heap %u\n\n", flash, ram);
}

/// The first core writes so many DWORDs, and the second reads them.
bytecode::Image sharing(int count) {
    const auto resource = [&](const std::string& name, const std::string& side, const std::string& interval) {
        std::string text = "RESOURCE " + name + " ON PLC VAR_GLOBAL Own : BOOL; ";
        for (int i = 0; i < count; ++i)
            text += "{attribute 'shared' := '" + side + "'} V" + std::to_string(i) + " : DWORD; ";
        return text + "END_VAR TASK T(INTERVAL := T#" + interval +
               ", PRIORITY := 1); PROGRAM P WITH T : P; END_RESOURCE\n";
    };
    // With intervals that have no common factor, most scans find the semaphore free.
    const test::Program program{"PROGRAM P END_PROGRAM CONFIGURATION C " + resource("Writer", "write", "11ms") +
                                resource("Reader", "read", "13ms") + "END_CONFIGURATION"};
    Message error;
    return bytecode::loadImage(program.image(), error).value();
}

/// Replaces the routine, which copies one sector, by one that copies each DWORD of it alone.
void copyEachVariable(bytecode::Core& core, std::uint32_t routine) {
    bytecode::Range& code = core.routines[routine].code;
    const std::vector words(core.code.begin() + code.offset, core.code.begin() + code.offset + code.size);
    if (words.size() != 5) throw std::runtime_error("the exchange is not one copy");
    std::vector<std::uint32_t> each;
    for (std::uint32_t at = 0; at < words[2]; at += 4)
        each.insert(each.end(), {words[0], words[1] + at, 4, words[3] + at});
    each.push_back(words.back());
    // The program is empty, so there is no jump to adjust.
    core.code.insert(core.code.erase(core.code.begin() + code.offset, core.code.begin() + code.offset + code.size),
                     each.begin(), each.end());
    for (bytecode::Routine& later : std::span(core.routines).subspan(routine + 1))
        later.code.offset += each.size() - code.size;
    code.size = each.size();
    core.lines.clear();
}

struct Cost {
    double precycle, postcycle;
};

/// The least of many scans: the emulator counts both cores' instructions, and interrupts, on one clock.
Cost measure(client::Client& client, const bytecode::Image& image, int count) {
    client.download(bytecode::saveImage(image));
    std::vector<protocol::CoreStatus> cores;
    test::await("scans", [&] { return (cores = client.status().cores).at(1).statistics.cycles >= kScans; });
    if (count > 0) {
        const std::string last = ".V" + std::to_string(count - 1);
        test::Variables(client).write("Writer" + last, "77");
        test::await("the value to cross",
                    [&] { return test::Variables(client).read("Reader" + last) != "16#00000000"; });
    }
    return {double(cores[1].statistics.precycle.min) / kInstruction,
            double(cores[0].statistics.postcycle.min) / kInstruction};
}

void printExchange(client::Client& client) {
    const Cost none = measure(client, sharing(0), 0);
    std::printf("Instructions, least of %d scans   compact   one copy each   ratio   ratio without the empty phase\n",
                int(kScans));
    std::printf("  nothing shared, precycle        %7.0f\n  nothing shared, postcycle       %7.0f\n", none.precycle,
                none.postcycle);
    for (const int count : {100, 200}) {
        bytecode::Image image = sharing(count);
        const Cost compact = measure(client, image, count);
        copyEachVariable(image.cores[0], image.cores[0].postcycle);
        copyEachVariable(image.cores[1], image.cores[1].precycle);
        const Cost each = measure(client, image, count);
        for (const auto& [name, phase] : {std::pair{"precycle", &Cost::precycle}, {"postcycle", &Cost::postcycle}}) {
            std::printf("  %d DWORDs, %-19s %7.0f %15.0f %7.1f %7.1f\n", count, name, compact.*phase, each.*phase,
                        each.*phase / compact.*phase, (each.*phase - none.*phase) / (compact.*phase - none.*phase));
        }
    }
}

}  // namespace

int main() {
    const std::string programs = test::programPath("").toStdString();
    if (const std::string lack = station::missing(station::Kind::Mcu, programs).english(); !lack.empty()) {
        std::printf("Skipped: %s\n", lack.c_str());
        return 0;
    }
    const QTemporaryDir root;
    const std::string folder = root.filePath("board").toStdString();
    station::create(folder, station::Kind::Mcu);
    int status = 0;
    try {
        printFootprint(station::firmwareFile(programs));
        station::startBoard(folder, programs, {"-icount", "shift=6"});
        client::Client client(client::Target::fromStation(folder));
        printExchange(client);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        status = 1;
    }
    station::stop(folder);
    return status;
}
