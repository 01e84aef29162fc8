// bumpless-boot: keeps one unit's runtime running. It stays small, because an upgrade does not replace it.

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "runtime/unit/files.h"
#include "runtime/unit/folder.h"
#include "runtime/unit/log.h"

namespace bumpless {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr Clock::duration kTick = 50ms;
constexpr Clock::duration kLongestBackOff = 5s;
constexpr Clock::duration kHealthyUptime = 2s;
constexpr Clock::duration kShutdownGrace = 5s;

class Supervisor {
public:
    explicit Supervisor(unit::Folder folder) : folder_(std::move(folder)) {
        sigemptyset(&signals_);
        for (const int signal : {SIGTERM, SIGINT, SIGCHLD}) {
            sigaddset(&signals_, signal);
            std::signal(signal, SIG_DFL);  // our parent may have left it ignored
        }
        sigprocmask(SIG_SETMASK, &signals_, nullptr);
    }

    int run() {
        do {
            if (const auto status = reap()) {
                if (WIFEXITED(*status) && WEXITSTATUS(*status) == unit::kExitMisconfigured) return 1;
                scheduleRestart(*status);
            }
            // A runtime that has outlived an earlier boot program goes on controlling for as long as it lives.
            if (child_ == 0 && Clock::now() >= startAt_ && unit::lockHolder(folder_.runtimeLock()) == 0) spawn();
        } while (!askedToStop());
        shutDown();
        return 0;
    }

private:
    /// Waits for one tick or one signal.
    bool askedToStop() const {
        const timespec timeout{0, std::chrono::nanoseconds(kTick).count()};
        const int signal = sigtimedwait(&signals_, nullptr, &timeout);
        return signal == SIGTERM || signal == SIGINT;
    }

    void spawn() {
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
        const std::array<char*, 3> arguments{program_.data(), folder_.path.data(), nullptr};
        errno = posix_spawn(&child_, program_.c_str(), &actions, nullptr, arguments.data(), environ);
        if (errno != 0) unit::throwSystemError("cannot run " + program_);
        posix_spawn_file_actions_destroy(&actions);
        startAt_ = Clock::now();
    }

    std::optional<int> reap() {
        int status = 0;
        if (child_ == 0 || waitpid(child_, &status, WNOHANG) != child_) return std::nullopt;
        child_ = 0;
        return status;
    }

    void scheduleRestart(int status) {
        const std::string cause =
            WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "status " + std::to_string(WEXITSTATUS(status));
        unit::logError("the runtime ended (" + cause + "); restarting it");
        const bool wasHealthy = Clock::now() - startAt_ >= kHealthyUptime;
        backOff_ = wasHealthy ? Clock::duration{} : std::clamp(backOff_ * 2, kTick, kLongestBackOff);
        startAt_ = Clock::now() + backOff_;
    }

    void shutDown() {
        if (child_ == 0) return;
        kill(child_, SIGTERM);
        const auto deadline = Clock::now() + kShutdownGrace;
        while (!reap()) {
            if (askedToStop() || Clock::now() > deadline) kill(child_, SIGKILL);
        }
    }

    unit::Folder folder_;
    std::string program_ = unit::programFolder() + "/bumpless-runtime";
    sigset_t signals_{};
    pid_t child_ = 0;
    Clock::time_point startAt_;  // when the child started, or when the next one may
    Clock::duration backOff_{};
};

}  // namespace
}  // namespace bumpless

int main(int argc, char** argv) try {
    if (argc != 2 || argv[1][0] == '-') {
        std::fputs("Usage: bumpless-boot UNIT_FOLDER\nRuns bumpless-runtime, and restarts it when it ends.\n", stderr);
        return 2;
    }
    const bumpless::unit::Folder folder{argv[1]};
    const auto lock = bumpless::unit::takeLock(folder.bootLock());
    if (!lock) throw std::runtime_error("another boot program runs from " + folder.path);
    return bumpless::Supervisor(folder).run();
} catch (const std::exception& error) {
    bumpless::unit::logError(error.what());
    return 1;
}
