#pragma once

// What names mean in a POU, asked of a model that may be a little older than the text. `pou` may be null.

#include "compiler/semantics/model.h"

namespace bumpless::assist {

/// The project's own before the library's.
const sem::Pou* findPou(const sem::Model& model, std::string_view name);
const sem::Variable* findVariable(const sem::Model& model, const sem::Pou* pou, std::string_view name);
/// The POU's own, then the globals; without those that the compiler adds.
std::vector<const sem::Variable*> visibleVariables(const sem::Model& model, const sem::Pou* pou);

/// Of a variable with members, indices and `^`, as in `tanks[i].level`. Null for anything else.
const sem::Type* typeOfPath(const sem::Model& model, const sem::Pou* pou, std::string_view path);

/// Where a program or block runs.
struct Instance {
    std::string core;
    std::string name;  ///< such as Core1.Main.pumps[2]
};
/// At most a few hundred of them.
std::vector<Instance> instancesOf(const sem::Model& model, const sem::Pou& pou);

struct LiveName {
    std::string text;      ///< empty if there is none
    bool isFixed = false;  ///< Otherwise an index or a VAR_IN_OUT says where it is, and it can only be read.
};
/// The NAME by which a controller knows that variable of the instance.
LiveName liveName(const sem::Model& model, const sem::Pou& pou, const Instance& instance, std::string_view path);

/// Whether the core, or else the first one that runs the POU, reads or writes the shared variable at the path's start.
sem::SharedRole sharedRoleOf(const sem::Model& model, const sem::Pou& pou, std::string_view path,
                             const std::string& core);

}  // namespace bumpless::assist
