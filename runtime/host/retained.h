#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/protocol/status.h"
#include "runtime/vm/image.h"

namespace bumpless::host {

/// The saved values of RETAIN variables. Each core's come from one scan.
struct RetainedData {
    struct Value {
        std::string name;
        std::uint64_t signature = 0;
        protocol::Bytes bytes;

        bool operator==(const Value&) const = default;
    };

    std::uint64_t revision = 0;  ///< Rises with each save, so that the newer of two files or units can be told.
    protocol::ApplicationId application = 0;
    scan::Nanos clock = 0;
    std::uint32_t manualStarts = 0;
    std::vector<Value> values;  ///< In the order of their names.

    /// What a warm start of the image writes.
    std::vector<protocol::Assignment> valuesFor(const vm::Image& image) const;
    void update(std::vector<Value> newer);
    /// Makes this the data of that image, without the values that it has no use for.
    void keepOnly(const vm::Image& image);

    std::string encode() const;
    /// Throws std::runtime_error for a damaged file or a newer format.
    static RetainedData decode(const std::string& file);

private:
    const Value* find(const vm::Retained& variable, const vm::Image& image) const;
};

}  // namespace bumpless::host
