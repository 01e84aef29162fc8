#include "runtime/linux/boot/supervisor.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <thread>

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
        fallBack("had not been accepted when the unit went down");
        forgetFallback();  // that was no fault of the software
    }
}

bool Supervisor::tick() {
    if (const auto status = reap(); status && !ended(*status)) return false;
    if (awaitsAnswer() && slots_.hasCandidate() && Clock::now() - startAt_ > readyWithin_) {
        stopRuntime();
        fallBack("did not become ready within " + std::to_string(readyWithin_ / 1ms) + " ms");
    }
    if (child_ == 0 && phase_ != Phase::Held && Clock::now() >= startAt_ &&
        os::lockHolder(folder_.runtimeLock()) == 0) {
        if (phase_ == Phase::Ready && slots_.hasCandidate()) fallBack("ended");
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
            if (error != 0) throw std::system_error(error, std::generic_category(), "cannot run " + program);
        } catch (const std::runtime_error& error) {
            child_ = 0;
            if (!fallBack(std::string("could not be started: ") + error.what())) throw;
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
    const std::string cause =
        WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "status " + std::to_string(WEXITSTATUS(status));
    const bool wasReady = std::exchange(phase_, Phase::Starting) == Phase::Ready;
    if (slots_.hasCandidate()) return fallBack("ended (" + cause + ")");
    if (WIFEXITED(status) && WEXITSTATUS(status) == unit::kExitMisconfigured) return false;
    failedStarts_ += wasReady ? 0 : 1;
    if (failedStarts_ >= kMostFailedStarts && fallBack("ended (" + cause + ") three times before it was ready"))
        return true;

    os::logError("the runtime ended (" + cause + "); restarting it");
    const bool wasHealthy = Clock::now() - startAt_ >= kHealthyUptime;
    backOff_ = wasHealthy ? Clock::duration{} : std::clamp(backOff_ * 2, kTick, kLongestBackOff);
    startAt_ = Clock::now() + backOff_;
    return true;
}

bool Supervisor::fallBack(const std::string& cause) {
    const std::string version = slots_.current().version;
    if (!slots_.fallBack()) return false;
    fallback_ = (version.empty() ? "the software in its slot" : "version " + version) + " " + cause;
    os::logError(fallback_ + "; going back to version " + slots_.current().version);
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
    if (phase_ != Phase::Held) throw std::runtime_error("the runtime must be stopped first");
    slots_.choose(software);
    os::logInfo("starting version " + software.version);
    onTrial_ = onTrial && slots_.hasCandidate();
    fallback_.clear();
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

void Supervisor::shutDown() {
    if (child_ != 0) stopRuntime();
}

void Supervisor::describeIn(Status& status) const {
    status.phase = phase_;
    status.onTrial = onTrial_;
    status.fallback = fallback_;
    status.runtimeMemory = residentMemory(os::lockHolder(folder_.runtimeLock()));
}

}  // namespace bumpless::boot
