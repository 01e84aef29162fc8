#pragma once

// Records with a describe() function, as bytes.

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::boot {

inline std::span<const std::uint8_t> asBytes(std::string_view text) {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

template <class Record>
protocol::Bytes pack(const Record& record) {
    return protocol::FieldWriter::write(record);
}

/// Throws MessageError, saying that `what` is malformed.
template <class Record>
Record unpack(std::span<const std::uint8_t> bytes, const Message& what) {
    Record record;
    if (!protocol::FieldReader::read(bytes, record)) throw MessageError(msg("%1 is malformed", what));
    return record;
}

}  // namespace bumpless::boot
