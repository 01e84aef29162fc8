#pragma once

namespace bumpless::test {

/// Moves this process into new namespaces, such as CLONE_NEWNET, as the root of its own users if it is not root
/// already. Call it before any thread exists. False if the system does not allow it.
bool isolate(int namespaces);

}  // namespace bumpless::test
