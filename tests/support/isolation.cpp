#include "tests/support/isolation.h"

#include <sched.h>
#include <unistd.h>

#include <fstream>

namespace bumpless::test {

bool isolate(int namespaces) {
    const uid_t user = getuid();
    const gid_t group = getgid();
    if (unshare(namespaces) == 0) return true;
    if (unshare(CLONE_NEWUSER | namespaces) != 0) return false;
    std::ofstream("/proc/self/setgroups") << "deny";
    std::ofstream("/proc/self/uid_map") << "0 " << user << " 1";
    std::ofstream("/proc/self/gid_map") << "0 " << group << " 1";
    return getuid() == 0;
}

}  // namespace bumpless::test
