#include "app/local_station/process/processes.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "app/local_station/guest/host.h"
#include "runtime/core/message_error.h"

namespace bumpless::station {

using os::Descriptor;

constexpr std::chrono::seconds kStopTimeout(10);

namespace {

std::vector<char*> argumentsOf(const std::vector<std::string>& command) {
    std::vector<char*> arguments;
    for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
    arguments.push_back(nullptr);
    return arguments;
}

/// The child has only these descriptors, numbered from 0. Returns its status.
int spawnAndWait(const std::vector<std::string>& command, const std::vector<int>& descriptors,
                 const char* folder = nullptr) {
    const std::string program = guest::findProgram(command.front());
    if (program.empty()) throw MessageError(msg("%1 is not installed", command.front()));
    const int count = static_cast<int>(descriptors.size());
    std::vector<Descriptor> copies;  // with numbers that none of the child's overwrites
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int number = 0; number < count; ++number)
        posix_spawn_file_actions_adddup2(
            &actions, copies.emplace_back(::fcntl(descriptors[number], F_DUPFD_CLOEXEC, count)).get(), number);
    posix_spawn_file_actions_addclosefrom_np(&actions, count);
    if (folder) posix_spawn_file_actions_addchdir_np(&actions, folder);
    pid_t child = 0;
    const int error = posix_spawn(&child, program.c_str(), &actions, nullptr, argumentsOf(command).data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw SystemError(error, msg("cannot run %1", program));
    int status = 0;
    while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

}  // namespace

std::filesystem::path programsIn(const std::string& programFolder) {
    return std::filesystem::absolute(programFolder.empty() ? os::programFolder() : programFolder);
}

Descriptor launch(const std::vector<std::string>& command, const std::string& log) {
    const std::string& program = command.front();
    if (::access(program.c_str(), X_OK) != 0) os::throwSystemError(msg("cannot run %1", program));
    const auto input = Descriptor::open("/dev/null", O_RDONLY);
    const auto output = Descriptor::open(log, O_WRONLY | O_CREAT | O_APPEND);
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) os::throwSystemError(msg("cannot run %1", program));
    Descriptor lifeline(ends[0]);
    const Descriptor farEnd(ends[1]);

    // A fork() of the workstation would hold up all its threads while the page tables are copied.
    std::vector<std::string> detached{"/usr/bin/setsid", "--fork"};
    detached.insert(detached.end(), command.begin(), command.end());
    spawnAndWait(detached, {input.get(), output.get(), output.get(), farEnd.get()}, "/");
    return lifeline;
}

void runToEnd(const std::vector<std::string>& command, const std::string& log) {
    const auto input = Descriptor::open("/dev/null", O_RDONLY);
    const auto output = Descriptor::open(log, O_WRONLY | O_CREAT | O_APPEND);
    if (spawnAndWait(command, {input.get(), output.get(), output.get()}) != 0)
        throw MessageError(msg("%1 failed; %2 says why", guest::findProgram(command.front()), log));
}

bool hasClosed(const Descriptor& lifeline) {
    pollfd state{lifeline.get(), POLLIN, 0};
    return ::poll(&state, 1, 0) > 0;
}

void endHolder(const std::string& lock) {
    for (const int signal : {SIGTERM, SIGKILL}) {
        const int holder = os::lockHolder(lock);
        if (holder == 0) return;
        if (::kill(holder, signal) != 0 && errno != ESRCH) {
            os::throwSystemError(msg("cannot stop process %1", holder));
        }
        if (waitUntil(kStopTimeout, [&] { return os::lockHolder(lock) == 0; })) return;
    }
    throw MessageError(msg("the process that holds %1 does not stop", lock));
}

}  // namespace bumpless::station
