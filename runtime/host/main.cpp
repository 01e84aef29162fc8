// bumpless-runtime: the system software of one unit.

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "runtime/host/controller.h"
#include "runtime/host/server.h"
#include "runtime/unit/files.h"
#include "runtime/unit/folder.h"
#include "runtime/unit/log.h"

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
        const auto lock = unit::takeLock(folder.runtimeLock());
        if (!lock) throw std::runtime_error("another runtime runs from " + folder.path);
        const auto settings = unit::load<unit::Settings>(folder.settings());
        if (!settings) throw std::runtime_error(folder.settings() + " is missing");
        host::Server server(folder, *settings);
        const char* version = std::getenv("BUMPLESS_SYSTEM_VERSION");
        const bool onTrial = std::getenv("BUMPLESS_ON_TRIAL") != nullptr;
        host::Controller controller(folder, *settings, {version ? version : BUMPLESS_VERSION, onTrial});

        failureStatus = 1;
        server.run(controller);
        unit::logInfo("stopping");
        return 0;
    } catch (const std::exception& error) {
        unit::logError(error.what());
        return failureStatus;
    }
}
