#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>

#include "compiler/syntax/source.h"
#include "runtime/core/message.h"

namespace bumpless::sem {

/// The form under which a name is looked up, since letter case does not matter.
std::string keyOf(std::string_view name);

/// The text of its keys must outlive it.
template <class T>
using NameMap = std::unordered_map<std::string_view, T, IgnoringCase, IgnoringCase>;

/// Picks, among the names in scope, the one that a misspelt name most likely means.
class Suggestion {
public:
    explicit Suggestion(std::string_view misspelt);
    void consider(std::string_view name);
    /// "Did you mean ...?", or nothing if no name is close.
    Message help() const;

private:
    std::string misspelt_;
    std::string best_;
    std::size_t distance_;
};

}  // namespace bumpless::sem
