// bumpless-runtime: the system software of one unit.

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "runtime/linux/accounts/door.h"
#include "runtime/linux/accounts/server/server.h"
#include "runtime/linux/controller/controller.h"
#include "runtime/linux/controller/last_resort.h"
#include "runtime/linux/controller/pair/account_mirror.h"
#include "runtime/linux/controller/requests/conversation.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/os/log.h"
#include "runtime/linux/unit/folder.h"

using namespace bumpless;

int main(int argc, char** argv) {
    if (argc != 2 || argv[1][0] == '-') {
        std::fputs("Usage: bumpless-runtime UNIT_FOLDER\nVersion " BUMPLESS_VERSION "; started by bumpless-boot.\n",
                   stderr);
        return unit::kExitMisconfigured;
    }
    // Threads inherit this, so no signal handler ever runs on a scan thread.
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGTERM, SIGINT}) sigaddset(&signals, signal);
    pthread_sigmask(SIG_SETMASK, &signals, nullptr);
    std::signal(SIGPIPE, SIG_IGN);

    int failureStatus = unit::kExitMisconfigured;
    try {
        const unit::Folder folder{argv[1]};
        const auto lock = os::takeLock(folder.runtimeLock());
        if (!lock) throw std::runtime_error("another runtime runs from " + folder.path);
        const auto settings = unit::load<unit::Settings>(folder.settings());
        if (!settings) throw std::runtime_error(folder.settings() + " is missing");
        accounts::Door door(folder, *settings);
        accounts::Server server(folder, door, settings->listen, folder.endpoint());
        const char* version = std::getenv("BUMPLESS_SYSTEM_VERSION");
        const bool onTrial = std::getenv("BUMPLESS_ON_TRIAL") != nullptr;
        controller::Controller controller(folder, *settings, {version ? version : BUMPLESS_VERSION, onTrial});
        const controller::LastResort lastResort([&] { controller.failSafe(); }, settings->realTime);
        const auto mirror = settings->pair ? std::make_unique<controller::AccountMirror>(
                                                 door.accounts(), controller.replication(), settings->pair->key)
                                           : nullptr;

        failureStatus = 1;
        server.start([&] { return std::make_unique<controller::RuntimeConversation>(controller, door, mirror.get()); });
        int signal = 0;
        sigwait(&signals, &signal);
        server.stop();
        os::logInfo("stopping");
        return 0;
    } catch (const std::exception& error) {
        os::logError(error.what());
        return failureStatus;
    }
}
