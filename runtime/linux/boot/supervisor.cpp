#include "runtime/linux/boot/supervisor.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <thread>

#include "runtime/core/message_error.h"
#include "runtime/linux/boot/resources.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/os/log.h"

namespace bumpless::boot {
namespace {

using namespace std::chrono_literals;

constexpr Clock::duration kLongestBackOff = 5s;
constexpr Clock::duration kHealthyUptime = 2s;
constexpr Clock::duration kShutdownGrace = 5s;
constexpr int kMostFailedStarts = 3;

}  // namespace

Supervisor::Supervisor(unit::Folder folder, Slots& slots, const Options& options)
    : folder_(std::move(folder)), slots_(slots), readyWithin_(options.readyWithin) {
    // A runtime that has outlived an earlier boot program goes on controlling for as long as it lives.
    if (os::lockHolder(folder_.runtimeLock()) != 0) {
        phase_ = Phase::Ready;
    } else if (slots_.hasCandidate()) {
        fallBack(msg("%1 had not been accepted when the unit went down", chosenSoftware()));
        forgetFallback();  // that was no fault of the software
    }
}

bool Supervisor::tick() {
    if (const auto status = reap(); status && !ended(*status)) return false;
    if (awaitsAnswer() && slots_.hasCandidate() && Clock::now() - startAt_ > readyWithin_) {
        stopRuntime();
        fallBack(msg("%1 did not become ready within %2 ms", chosenSoftware(), readyWithin_ / 1ms));
    }
    if (child_ == 0 && phase_ != Phase::Held && Clock::now() >= startAt_ &&
        os::lockHolder(folder_.runtimeLock()) == 0) {
        if (phase_ == Phase::Ready && slots_.hasCandidate()) fallBack(msg("%1 ended", chosenSoftware()));
        spawn();
    }
    return true;
}

void Supervisor::answered(pid_t child) {
    if (child != child_ || !awaitsAnswer()) return;
    phase_ = Phase::Ready;
    failedStarts_ = 0;
}

void Supervisor::spawn() {
    phase_ = Phase::Starting;
    while (child_ == 0) try {
            std::string program = slots_.prepare();
            std::vector<std::string> settings;
            if (onTrial_) settings.emplace_back("BUMPLESS_ON_TRIAL=1");
            if (program.starts_with(folder_.path + "/slot"))
                settings.push_back("BUMPLESS_SYSTEM_VERSION=" + slots_.current().version);
            std::vector<char*> environment;
            for (std::string& setting : settings) environment.push_back(setting.data());
            for (char** inherited = environ; *inherited != nullptr; ++inherited) environment.push_back(*inherited);
            environment.push_back(nullptr);

            posix_spawn_file_actions_t actions;
            posix_spawn_file_actions_init(&actions);
            posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
            const std::array<char*, 3> arguments{program.data(), folder_.path.data(), nullptr};
            const int error =
                posix_spawn(&child_, program.c_str(), &actions, nullptr, arguments.data(), environment.data());
            posix_spawn_file_actions_destroy(&actions);
            if (error != 0) throw SystemError(error, msg("cannot run %1", program));
        } catch (const std::runtime_error& error) {
            child_ = 0;
            if (!fallBack(msg("%1 could not be started: %2", chosenSoftware(), messageOf(error)))) throw;
        }
    startAt_ = Clock::now();
}

std::optional<int> Supervisor::reap() {
    int status = 0;
    if (child_ == 0 || waitpid(child_, &status, WNOHANG) != child_) return std::nullopt;
    child_ = 0;
    return status;
}

bool Supervisor::ended(int status) {
    const Message cause =
        WIFSIGNALED(status) ? Message::verbatim(strsignal(WTERMSIG(status))) : msg("status %1", WEXITSTATUS(status));
    const bool wasReady = std::exchange(phase_, Phase::Starting) == Phase::Ready;
    if (slots_.hasCandidate()) return fallBack(msg("%1 ended (%2)", chosenSoftware(), cause));
    if (WIFEXITED(status) && WEXITSTATUS(status) == unit::kExitMisconfigured) return false;
    failedStarts_ += wasReady ? 0 : 1;
    if (failedStarts_ >= kMostFailedStarts &&
        fallBack(msg("%1 ended (%2) three times before it was ready", chosenSoftware(), cause)))
        return true;

    os::logError("the runtime ended (" + cause.english() + "); restarting it");
    const bool wasHealthy = Clock::now() - startAt_ >= kHealthyUptime;
    backOff_ = wasHealthy ? Clock::duration{} : std::clamp(backOff_ * 2, kTick, kLongestBackOff);
    startAt_ = Clock::now() + backOff_;
    return true;
}

Message Supervisor::chosenSoftware() {
    const std::string version = slots_.current().version;
    return version.empty() ? msg("the software in its slot") : msg("version %1", version);
}

bool Supervisor::fallBack(Message cause) {
    if (!slots_.fallBack()) return false;
    fallback_ = std::move(cause);
    os::logError(fallback_.english() + "; going back to version " + slots_.current().version);
    phase_ = Phase::Starting;
    onTrial_ = false;
    failedStarts_ = 0;
    startAt_ = Clock::now();
    return true;
}

void Supervisor::stopRuntime() {
    // A candidate that never answered has nothing to finish.
    const bool hopeless = awaitsAnswer() && slots_.hasCandidate();
    const auto deadline = Clock::now() + (hopeless ? 0s : kShutdownGrace);
    const auto running = [this] { return reap(), child_ != 0 ? child_ : os::lockHolder(folder_.runtimeLock()); };
    if (const pid_t runtime = running()) kill(runtime, SIGTERM);
    for (pid_t runtime = running(); runtime != 0; runtime = running()) {
        if (Clock::now() > deadline) kill(runtime, SIGKILL);
        std::this_thread::sleep_for(2ms);
    }
}

void Supervisor::hold() {
    stopRuntime();
    phase_ = Phase::Held;
    os::logInfo("the runtime is stopped for an upgrade");
}

void Supervisor::start(const Software& software, bool onTrial) {
    if (phase_ != Phase::Held) throw MessageError(msg("the runtime must be stopped first"));
    slots_.choose(software);
    os::logInfo("starting version " + software.version);
    onTrial_ = onTrial && slots_.hasCandidate();
    fallback_ = {};
    spawn();
}

void Supervisor::unattended() {
    if (phase_ != Phase::Held && !onTrial_) return;
    os::logInfo("nobody attends the upgrade; starting the last good software");
    stopRuntime();
    if (slots_.hasCandidate()) slots_.fallBack();
    phase_ = Phase::Starting;
    onTrial_ = false;
}

void Supervisor::describeIn(Status& status) const {
    status.phase = phase_;
    status.onTrial = onTrial_;
    status.fallback = fallback_;
    status.runtimeMemory = residentMemory(os::lockHolder(folder_.runtimeLock()));
}

}  // namespace bumpless::boot
