#include "app/station/station.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <thread>

#include "monitor/link/client.h"
#include "runtime/unit/files.h"
#include "runtime/unit/folder.h"
#include "runtime/unit/secrets.h"

namespace bumpless::station {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using unit::Descriptor;

constexpr const char* kKind = "single";
constexpr const char* kUnitName = "A";
constexpr const char* kUser = "engineer";
constexpr auto kStartTimeout = 30s;
constexpr auto kStopTimeout = 10s;

unit::Folder unitOf(const std::string& folder) { return {fs::absolute(folder) / kUnitName}; }

template <class Condition>
bool waitUntil(std::chrono::seconds timeout, Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) return false;
        std::this_thread::sleep_for(10ms);
    }
    return true;
}

/// Makes starts and stops of one station take turns.
Descriptor takeTurn(const std::string& folder) {
    auto turn = Descriptor::open(folder, O_RDONLY | O_DIRECTORY);
    while (::flock(turn.get(), LOCK_EX) != 0) {
        if (errno != EINTR) unit::throwSystemError("cannot lock " + folder);
    }
    return turn;
}

/// The station's own file comes first and its credentials last, so that an interrupted creation can be repeated.
void createIfNew(const std::string& folder) {
    if (const auto station = unit::load<unit::Station>(unit::stationFile(folder))) {
        if (station->kind != kKind) {
            throw std::runtime_error("this version cannot run " + folder + ", a station of kind " + station->kind);
        }
        if (fs::exists(unit::credentialsFile(folder)) || isRunning(folder)) return;
    } else if (fs::is_empty(folder)) {
        unit::save(unit::stationFile(folder), unit::Station{kKind, {kUnitName}});
    } else {
        throw std::runtime_error(folder + " holds other files and is not a station; choose a new or empty folder");
    }
    const unit::Folder unit = unitOf(folder);
    fs::create_directory(unit.path);
    fs::permissions(unit.path, fs::perms::owner_all);
    const unit::Credentials credentials{kUser, unit::randomSecret(), unit::createIdentity(unit)};
    auto settings = unit::load<unit::Settings>(unit.settings()).value_or(unit::Settings{});
    settings.name = kUnitName;
    settings.users = {unit::makeUser(credentials.user, credentials.password)};
    unit::save(unit.settings(), settings);
    unit::save(unit::credentialsFile(folder), credentials);
}

/// Starts the boot program outside our session, holding none of our files: a script that reads our output must
/// see it end. Returns a pipe that closes when the boot program exits.
Descriptor launch(const std::string& program, const unit::Folder& unit) {
    if (::access(program.c_str(), X_OK) != 0) unit::throwSystemError("cannot run " + program);
    const auto input = Descriptor::open("/dev/null", O_RDONLY);
    const auto log = Descriptor::open(unit.log(), O_WRONLY | O_CREAT | O_APPEND);
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) unit::throwSystemError("cannot run " + program);
    Descriptor lifeline(ends[0]);
    const Descriptor farEnd(ends[1]);

    const pid_t child = ::fork();
    if (child < 0) unit::throwSystemError("cannot run " + program);
    if (child == 0) {
        // The caller may have threads, so there are only plain system calls from here on.
        if (::setsid() < 0 || ::fork() != 0 || ::chdir("/") != 0) ::_exit(0);
        std::array kept{input.get(), log.get(), log.get(), farEnd.get()};
        const int count = kept.size();
        for (int& descriptor : kept) descriptor = ::fcntl(descriptor, F_DUPFD, count);
        for (int i = 0; i < count; ++i) ::dup2(kept[i], i);
        ::closefrom(count);
        ::execl(program.c_str(), program.c_str(), unit.path.c_str(), nullptr);
        ::_exit(1);
    }
    while (::waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
    return lifeline;
}

bool hasClosed(const Descriptor& lifeline) {
    pollfd state{lifeline.get(), POLLIN, 0};
    return ::poll(&state, 1, 0) > 0;
}

bool answers(const std::string& folder) {
    try {
        return link::Client(link::Target::fromStation(folder), 2s).status().bootPid != 0;
    } catch (const link::Error& error) {
        if (error.kind() != link::Error::Kind::Unreachable) throw;
        return false;
    }
}

[[noreturn]] void failToStart(const std::string& folder, const unit::Folder& unit) {
    std::string log = unit::readFile(unit.log()).value_or("");
    if (log.ends_with('\n')) log.pop_back();
    throw std::runtime_error("the station " + folder + " did not start; " + unit.log() +
                             " ends: " + log.substr(log.rfind('\n') + 1));
}

void endHolder(const std::string& lock) {
    for (const int signal : {SIGTERM, SIGKILL}) {
        const int holder = unit::lockHolder(lock);
        if (holder == 0) return;
        if (::kill(holder, signal) != 0 && errno != ESRCH) {
            unit::throwSystemError("cannot stop process " + std::to_string(holder));
        }
        if (waitUntil(kStopTimeout, [&] { return unit::lockHolder(lock) == 0; })) return;
    }
    throw std::runtime_error("the process that holds " + lock + " does not stop");
}

}  // namespace

bool start(const std::string& folder, const std::string& programFolder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) throw std::system_error(error, "cannot create the station " + folder);
    const auto turn = takeTurn(folder);
    createIfNew(folder);

    const unit::Folder unit = unitOf(folder);
    const bool wasRunning = isRunning(folder);
    if (!wasRunning) fs::remove(unit.stoppedCores());
    std::optional<Descriptor> lifeline;
    if (unit::lockHolder(unit.bootLock()) == 0) {
        const fs::path programs = fs::absolute(programFolder.empty() ? unit::programFolder() : programFolder);
        lifeline.emplace(launch(programs / "bumpless-boot", unit));
    }
    const auto ready = [&] {
        if (lifeline && hasClosed(*lifeline)) failToStart(folder, unit);
        return answers(folder);
    };
    if (!waitUntil(kStartTimeout, ready)) failToStart(folder, unit);
    return !wasRunning;
}

bool stop(const std::string& folder) {
    if (!unit::load<unit::Station>(unit::stationFile(folder))) throw std::runtime_error(folder + " is not a station");
    const auto turn = takeTurn(folder);
    const bool wasRunning = isRunning(folder);
    // The boot program first, or it would restart the runtime.
    endHolder(unitOf(folder).bootLock());
    endHolder(unitOf(folder).runtimeLock());
    return wasRunning;
}

bool isRunning(const std::string& folder) {
    const unit::Folder unit = unitOf(folder);
    return unit::lockHolder(unit.bootLock()) != 0 || unit::lockHolder(unit.runtimeLock()) != 0;
}

}  // namespace bumpless::station
