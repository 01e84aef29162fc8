#pragma once

#include <string>
#include <vector>

#include "compiler/backend/symbols/symbols.h"

namespace bumpless::change {

/// What holds for a type and everything within it.
struct Shape {
    /// Equal for two types exactly if one's bytes mean the same as the other's. Retained data is stored with it.
    std::uint64_t signature = 0;
    bool hasPointer = false, hasTransient = false, hasLocated = false, hasRetained = false;
};

/// One for each of the core's types.
std::vector<Shape> shapesOf(const symbols::Core& core);

/// A structure's members, or a core's globals and instances, with the hidden ones.
std::vector<const symbols::Variable*> partsOf(const symbols::Type& type);
std::vector<const symbols::Variable*> partsOf(const symbols::Core& core);

/// Such as "[2,1]".
std::string indexText(const symbols::Type& array, std::uint32_t position);
std::string capitals(std::string text);

}  // namespace bumpless::change
