#pragma once

// Where each variable lies in its core's data memory.

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "compiler/semantics/model.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::codegen {

struct Address {
    std::uint32_t offset = 0;
    std::optional<std::uint8_t> bit;
};

/// The shared variables that have the same writer and readers, packed for one block copy.
struct Sector {
    struct Entry {
        const sem::Variable* variable;
        std::uint32_t offset;  ///< within the sector
    };
    std::size_t writer = 0;
    std::vector<std::size_t> readers;
    bytecode::Range shared;
    std::vector<Entry> entries;
};

struct CoreLayout {
    /// Globals (by Global::variable), the located variables of POUs, and program instances (by Instance::variable).
    std::unordered_map<const sem::Variable*, Address> addresses;
    std::unordered_map<const sem::Instance*, std::uint32_t> instances;
    std::unordered_map<const sem::Pou*, std::uint32_t> frames;  ///< of functions
    std::vector<std::optional<std::uint32_t>> sectors;          ///< this core's copy of each of Layout::sectors
    bytecode::Range inputs, outputs, markers;
    std::vector<std::uint8_t> initial;  ///< as large as all of the above
};

struct Layout {
    std::vector<Sector> sectors;
    std::vector<CoreLayout> cores;  ///< as Model::cores
    std::vector<std::uint8_t> shared;
};

/// Throws std::length_error, naming the core and the limit, if a core's data does not fit.
Layout layOut(const sem::Model& model);

}  // namespace bumpless::codegen
