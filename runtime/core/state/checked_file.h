#pragma once

// A file that is eight letters for its kind, its format, a checksum of the rest, and tagged fields.

#include <span>
#include <string>
#include <string_view>

#include "runtime/core/protocol/status.h"

namespace bumpless::state {

std::string makeCheckedFile(std::string_view kind, std::uint32_t format, const protocol::Bytes& fields);

struct CheckedFile {
    enum class Flaw : std::uint8_t { None, OtherKind, OtherFormat, Damaged };

    Flaw flaw = Flaw::None;
    std::span<const std::uint8_t> fields = {};  ///< They point into the file.
};

CheckedFile openCheckedFile(std::string_view kind, std::uint32_t format, std::string_view file);

}  // namespace bumpless::state
