#include "runtime/core/invariant.h"

#include <cstdio>
#include <cstdlib>

namespace bumpless {

void breakInvariant(const char* statement) {
    std::fprintf(stderr, "internal error: it should hold that %s\n", statement);
    std::abort();
}

}  // namespace bumpless
