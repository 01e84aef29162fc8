#include "app/station/station.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <thread>

#include "app/station/pair_ports.h"
#include "monitor/link/client.h"
#include "runtime/boot/api/unit_files.h"
#include "runtime/unit/files.h"
#include "runtime/unit/folder.h"
#include "runtime/unit/secrets.h"

namespace bumpless::station {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using unit::Descriptor;

constexpr const char* kUser = "engineer";
constexpr auto kStartTimeout = 30s;
constexpr auto kStopTimeout = 10s;

unit::Station recordOf(Kind kind) {
    return kind == Kind::Pair ? unit::Station{"pair", {"A", "B"}} : unit::Station{"single", {"A"}};
}

/// None if the folder is not a station.
std::vector<unit::Folder> unitsOf(const std::string& folder) {
    std::vector<unit::Folder> units;
    const auto station = unit::load<unit::Station>(unit::stationFile(folder)).value_or(unit::Station{});
    for (const std::string& name : station.units) units.push_back({fs::absolute(folder) / name});
    return units;
}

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

Descriptor enter(const std::string& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) throw std::system_error(error, "cannot create the station " + folder);
    return takeTurn(folder);
}

/// The station's own file comes first and its credentials last, so that an interrupted creation can be repeated.
void createIfNew(const std::string& folder, std::optional<Kind> kind) {
    if (const auto station = unit::load<unit::Station>(unit::stationFile(folder))) {
        const bool isPair = station->kind == recordOf(Kind::Pair).kind;
        const unit::Station expected = recordOf(isPair ? Kind::Pair : Kind::Single);
        if (station->kind != expected.kind || station->units != expected.units) {
            throw std::runtime_error("this version cannot run " + folder + ", a station of kind " + station->kind);
        }
        if (kind && recordOf(*kind).kind != station->kind) {
            throw std::runtime_error(folder + " is a station of kind " + station->kind + ", not " +
                                     recordOf(*kind).kind + "; choose another folder");
        }
        if (fs::exists(unit::credentialsFile(folder)) || isRunning(folder)) return;
    } else if (fs::is_empty(folder)) {
        unit::save(unit::stationFile(folder), recordOf(kind.value_or(Kind::Single)));
    } else {
        throw std::runtime_error(folder + " holds other files and is not a station; choose a new or empty folder");
    }
    // Clients see one station, so its units have one identity and the same users.
    const std::vector<unit::Folder> units = unitsOf(folder);
    unit::Credentials credentials{kUser, unit::randomSecret(), {}};
    const std::string pairKey = unit::randomSecret();
    for (const unit::Folder& unit : units) {
        fs::create_directory(unit.path);
        fs::permissions(unit.path, fs::perms::owner_all);
        if (credentials.fingerprint.empty()) {
            credentials.fingerprint = unit::createIdentity(unit);
        } else {
            unit::replaceFile(unit.privateKey(), unit::readFile(units[0].privateKey()).value());
            unit::replaceFile(unit.certificate(), unit::readFile(units[0].certificate()).value());
        }
        auto settings = unit::load<unit::Settings>(unit.settings()).value_or(unit::Settings{});
        settings.name = fs::path(unit.path).filename();
        settings.users = {unit::makeUser(credentials.user, credentials.password)};
        if (units.size() > 1) {
            if (!settings.pair) settings.pair = {{.port = kUnchosenPort}, {.port = kUnchosenPort}, {}};
            settings.pair->key = pairKey;
        }
        unit::save(unit.settings(), settings);
    }
    unit::save(unit::credentialsFile(folder), credentials);
}

void prepare(const std::string& folder, std::optional<Kind> kind) {
    createIfNew(folder, kind);
    const std::vector<unit::Folder> units = unitsOf(folder);
    if (units.size() > 1 && !isRunning(folder)) choosePairPorts(units[0], units[1]);
    boot::provision(folder, units);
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

/// Empty if none answers.
std::string activeUnitOf(const std::string& folder) {
    try {
        const protocol::UnitStatus status = link::Client(link::Target::fromStation(folder), 2s).status();
        return status.role == "active" ? status.name : "";
    } catch (const link::Error&) {
        return {};
    }
}

/// The first unit that is not ready, if there is one.
std::optional<std::size_t> firstUnready(link::Client& client, std::size_t count) {
    try {
        const auto units = client.units();
        for (std::size_t i = 0; i < count; ++i) {
            if (i >= units.size() || units[i].bootPid == 0) return i;
        }
        const bool inStep = count == 1 || std::ranges::all_of(units, &protocol::UnitStatus::synchronized);
        return inStep ? std::nullopt : std::optional(count - 1);
    } catch (const link::Error& error) {
        if (error.kind() != link::Error::Kind::Unreachable) throw;
        return 0;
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

void create(const std::string& folder, Kind kind) {
    const auto turn = enter(folder);
    prepare(folder, kind);
}

bool start(const std::string& folder, const std::string& programFolder, std::optional<Kind> kind) {
    const auto turn = enter(folder);
    prepare(folder, kind);

    const std::vector<unit::Folder> units = unitsOf(folder);
    const bool wasRunning = isRunning(folder);
    std::vector<std::optional<Descriptor>> lifelines(units.size());
    for (std::size_t i = 0; i < units.size(); ++i) {
        if (!wasRunning) fs::remove(units[i].stoppedCores());
        if (unit::lockHolder(units[i].bootLock()) != 0) continue;
        const fs::path programs = fs::absolute(programFolder.empty() ? unit::programFolder() : programFolder);
        lifelines[i].emplace(launch(programs / "bumpless-boot", units[i]));
    }
    link::Client client(link::Target::fromStation(folder), 2s);
    // A standby that has been stopped on purpose is no reason to fail.
    const bool launchedAny = std::ranges::any_of(lifelines, [](const auto& each) { return each.has_value(); });
    std::optional<std::size_t> unready;
    const auto ready = [&] {
        for (std::size_t i = 0; i < units.size(); ++i) {
            if (lifelines[i] && hasClosed(*lifelines[i])) failToStart(folder, units[i]);
        }
        unready = firstUnready(client, units.size());
        return !unready || (!launchedAny && units.size() > 1 && !activeUnitOf(folder).empty());
    };
    if (!waitUntil(kStartTimeout, ready)) failToStart(folder, units[*unready]);
    return !wasRunning;
}

bool stop(const std::string& folder) {
    std::vector<unit::Folder> units = unitsOf(folder);
    if (units.empty()) throw std::runtime_error(folder + " is not a station");
    const auto turn = takeTurn(folder);
    const bool wasRunning = isRunning(folder);
    // The standby first, or the active unit would hand over to it.
    if (units.size() > 1 && wasRunning && activeUnitOf(folder) == fs::path(units[0].path).filename()) {
        std::ranges::reverse(units);
    }
    for (const unit::Folder& unit : units) {
        // The boot program first, or it would restart the runtime.
        endHolder(unit.bootLock());
        endHolder(unit.runtimeLock());
    }
    return wasRunning;
}

bool isRunning(const std::string& folder) {
    return std::ranges::any_of(unitsOf(folder), [](const unit::Folder& unit) {
        return unit::lockHolder(unit.bootLock()) != 0 || unit::lockHolder(unit.runtimeLock()) != 0;
    });
}

}  // namespace bumpless::station
