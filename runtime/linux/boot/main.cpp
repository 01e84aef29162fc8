// bumpless-boot: keeps one unit's runtime running, and replaces it on request. An upgrade does not replace this.

#include <csignal>
#include <cstdio>
#include <stdexcept>

#include "runtime/linux/boot/keeper.h"
#include "runtime/linux/boot/listener.h"
#include "runtime/linux/boot/service.h"
#include "runtime/linux/os/log.h"

using namespace bumpless;

namespace {

/// Blocks them, so that they can be waited for, on all threads to come.
sigset_t takeSignals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGTERM, SIGINT, SIGCHLD}) {
        sigaddset(&signals, signal);
        std::signal(signal, SIG_DFL);  // our parent may have left it ignored
    }
    sigprocmask(SIG_SETMASK, &signals, nullptr);
    std::signal(SIGPIPE, SIG_IGN);
    return signals;
}

/// Waits for one tick or one signal.
bool askedToStop(const sigset_t& signals) {
    const timespec timeout{0, std::chrono::nanoseconds(boot::Supervisor::kTick).count()};
    const int signal = sigtimedwait(&signals, nullptr, &timeout);
    return signal == SIGTERM || signal == SIGINT;
}

int run(const unit::Folder& folder) {
    const sigset_t signals = takeSignals();
    const auto settings = unit::load<unit::Settings>(folder.settings());
    if (!settings) throw std::runtime_error(folder.settings() + " is missing");
    const boot::Options options = boot::loadOptions(folder);
    boot::Service service(folder, settings->name, options, BUMPLESS_VERSION);
    std::optional<boot::Listener> listener;
    std::optional<boot::Keeper> keeper;
    try {
        listener.emplace(folder, *settings, options.port, service);
        if (settings->pair) keeper.emplace(folder, *settings, options.keeperPort);
    } catch (const std::runtime_error& error) {
        os::logError(std::string(listener ? "this unit cannot keep its partner's state during an upgrade: "
                                          : "this unit cannot be upgraded online: ") +
                     error.what());
    }
    do {
        if (!service.tick()) return 1;
    } while (!askedToStop(signals));
    listener.reset();
    service.shutDown();
    return 0;
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2 || argv[1][0] == '-') {
        std::fputs("Usage: bumpless-boot UNIT_FOLDER\nRuns bumpless-runtime, and restarts it when it ends.\n", stderr);
        return 2;
    }
    const unit::Folder folder{argv[1]};
    const auto lock = os::takeLock(folder.bootLock());
    if (!lock) throw std::runtime_error("another boot program runs from " + folder.path);
    return run(folder);
} catch (const std::exception& error) {
    os::logError(error.what());
    return 1;
}
