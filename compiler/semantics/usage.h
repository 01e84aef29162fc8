#pragma once

// What bodies touch, gathered while they are checked, for the rules that look at the whole project.

#include <unordered_map>
#include <vector>

#include "compiler/semantics/model.h"

namespace bumpless::sem {

struct VariableUse {
    const Variable* variable = nullptr;  // a global, or a located variable
    Span span;
    UseKind useKind = UseKind::Read;
};

struct CallSite {
    const Pou* callee = nullptr;
    Span span;
};

struct Usage {
    std::vector<VariableUse> variables;
    std::vector<CallSite> calls;
};

struct ProjectUsage {
    std::unordered_map<const Pou*, Usage> bodies;
    std::unordered_map<const Variable*, Usage> connections;  // by Instance::variable
};

}  // namespace bumpless::sem
