#pragma once

// Everything that can be called, described alike for call tips, the library pane and diagrams.

#include <optional>

#include "compiler/analysis/analyse.h"
#include "runtime/core/message.h"

namespace bumpless::assist {

/// A comment in the library is ours to translate; one in a project is the user's.
Message commentOf(const std::string& text, bool inLibrary);

struct Parameter {
    std::string name;
    const sem::Type* type = nullptr;  ///< null where a standard function takes several
    bool inOut = false;
    Message comment = {};

    std::string text() const { return type ? name + " : " + type->name : name; }
};

struct Signature {
    std::string name, group;
    Message comment;
    sem::PouKind kind = sem::PouKind::Function;
    const sem::Pou* pou = nullptr;                     ///< null for a standard function
    std::vector<Parameter> inputs = {}, outputs = {};  ///< a function's value comes first, as OUT
    bool hasValue = false, extensible = false;

    /// Such as `TON(IN : BOOL, PT : TIME) => Q : BOOL, ET : TIME`.
    std::string text() const;
};

Signature signatureOf(const sem::Pou& pou);
std::optional<Signature> findSignature(const sem::Model& model, std::string_view name);

/// The project's POUs, the library's, the standard functions and the usual conversions.
std::vector<Signature> allSignatures(const Analysis& analysis);

}  // namespace bumpless::assist
