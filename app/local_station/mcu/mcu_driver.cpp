#include <fcntl.h>

#include "app/local_station/driver.h"
#include "app/local_station/guest/host.h"
#include "app/local_station/mcu/mcu_emulator.h"
#include "app/local_station/process/processes.h"
#include "app/local_station/units.h"
#include "monitor/client/client.h"
#include "runtime/firmware/mps2/layout.h"

namespace bumpless::station {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr const char* kArmQemu = "qemu-system-arm";

unit::Folder boardOf(const std::string& folder) { return unitsOf(folder).at(0); }

/// QEMU runs in the unit's folder, since a path may be too long for a socket, or have commas.
std::vector<std::string> commandFor(const unit::Folder& unit, const fs::path& programs) {
    const auto name = [](const fs::path& file) { return file.filename().string(); };
    std::vector<std::string> command{guest::findProgram("env"), "--chdir=" + unit.path, guest::findProgram(kArmQemu),
                                     "-nodefaults", "-no-user-config"};
    const auto add = [&](const char* option, const std::string& value) {
        command.insert(command.end(), {option, value});
    };
    add("-machine", "mps2-an521,memory-backend=kept");
    add("-object", "memory-backend-file,id=kept,share=on,mem-path=" + name(boardMemory(unit)) +
                       ",size=" + std::to_string(board::mps2::kExternalRamSize));
    add("-kernel", firmwareFile(programs));
    add("-chardev", "socket,id=uart,server=on,wait=off,path=" + name(unit.uart()));
    add("-serial", "chardev:uart");
    add("-display", "none");
    add("-action", "reboot=shutdown");  // QEMU's reset leaves out the second core
    add("-pidfile", unit.emulatorLock());
    return command;
}

class McuDriver final : public Driver {
public:
    Message missing(const fs::path& programs) const override {
        if (!fs::exists(firmwareFile(programs)))
            return msg("the microcontroller's firmware has not been built; './dev target mcu' adds it");
        if (!guest::findProgram(kArmQemu).empty()) return {};
        return msg(
            "qemu-system-arm is not installed; './dev target mcu' adds it, and so does 'apt install qemu-system-arm'");
    }

    void prepare(const std::string& folder) const override {
        const unit::Folder unit = boardOf(folder);
        fs::create_directory(unit.path);
        // The line has no accounts, so this is what keeps other users out.
        fs::permissions(unit.path, fs::perms::owner_all);
        os::Descriptor::open(boardMemory(unit), O_RDWR | O_CREAT);
        if (fs::file_size(boardMemory(unit)) < board::mps2::kExternalRamSize) {
            fs::resize_file(boardMemory(unit), board::mps2::kExternalRamSize);
        }
    }

    void start(const std::string& folder, const fs::path& programs) const override { startBoard(folder, programs); }

    void stop(const std::string& folder) const override {
        try {
            client::Client(client::Target::fromStation(folder), 3s)
                .control(scan::RunCommand::Stop);  // saves RETAIN data
        } catch (const client::Error&) {
            // It has no application or does not answer, and is switched off all the same.
        }
        endHolder(boardOf(folder).emulatorLock());
    }

    bool isRunning(const std::string& folder) const override {
        return os::lockHolder(boardOf(folder).emulatorLock()) != 0;
    }
};

}  // namespace

fs::path firmwareFile(const fs::path& programs) {
    return fs::weakly_canonical(programs / "../share/bumpless/firmware/mps2-an521.elf");
}

void startBoard(const std::string& folder, const fs::path& programs, const std::vector<std::string>& options) {
    const unit::Folder unit = boardOf(folder);
    std::vector<std::optional<os::Descriptor>> lifelines(1);
    if (!mcuDriver().isRunning(folder)) {
        std::vector<std::string> command = commandFor(unit, programs);
        command.insert(command.end(), options.begin(), options.end());
        lifelines[0].emplace(launch(command, unit.log()));
    }
    waitUntilReady(folder, lifelines, 30s);
}

const Driver& mcuDriver() {
    static const McuDriver driver;
    return driver;
}

}  // namespace bumpless::station
