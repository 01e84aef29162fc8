#pragma once

#include <functional>
#include <string>

#include "compiler/backend/symbols/symbols.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::symbols {

/// A variable, or a part of one. Points into its Symbols.
struct Place {
    std::string name;  ///< As it was asked for.
    const Core* core = nullptr;
    const Type* type = nullptr;
    protocol::Range range;
    bool constant = false;
    std::string location = {};  ///< Of the located variable that it is, or is a part of.
};

/// Finds `[Resource.]Instance.variable` or `[Resource.]GLOBAL`, with `.member`, `[index]` and `.bit` as in ST,
/// or a direct address that the project uses. A shared variable without its resource is the writer's copy.
/// Throws std::runtime_error, saying which part is wrong.
Place resolve(const Symbols& symbols, const std::string& name);

/// Gives the bytes of a range, or null if they have not been read yet.
using Peek = std::function<const std::vector<std::uint8_t>*(const protocol::Range&)>;
/// The same for a name whose place depends on other values: its indices may be sums of names and numbers, and it may
/// lead through a VAR_IN_OUT. Gives nothing while `peek` lacks one of those values.
std::optional<Place> resolveLive(const Symbols& symbols, const std::string& name, const Peek& peek);

}  // namespace bumpless::symbols
