#include "runtime/linux/os/turn.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>

namespace bumpless::os {

Descriptor awaitTurn(const std::string& folder) {
    auto turn = Descriptor::open(folder, O_RDONLY | O_DIRECTORY);
    while (::flock(turn.get(), LOCK_EX) != 0) {
        if (errno != EINTR) throwSystemError(msg("cannot lock %1", folder));
    }
    return turn;
}

}  // namespace bumpless::os
