#pragma once

#include "runtime/core/state/retained.h"

namespace bumpless::state {

/// An application with its retained values: all that a warm start needs.
struct Snapshot {
    protocol::Bytes image;
    protocol::Bytes previous;  ///< The image from before the last online change, if there was one.
    RetainedData retained;

    std::string encode() const;
    /// Gives nothing for a damaged file or a newer format, and says which in `problem`.
    static std::optional<Snapshot> decode(std::string_view file, Message& problem);
};

}  // namespace bumpless::state
