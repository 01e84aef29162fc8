#pragma once

#include <QString>
#include <functional>

namespace bumpless::test {

/// Long enough for a loaded machine. Only a test that fails waits so long.
inline constexpr int kPatienceMs = 60'000;

/// Handles this thread's events until the condition holds. If it does not come to hold, this throws
/// std::runtime_error with `what`. A condition that throws client::Error does not hold yet.
void await(QAnyStringView what, const std::function<bool()>& condition, int patienceMs = kPatienceMs);

}  // namespace bumpless::test
