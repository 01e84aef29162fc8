#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/core/message.h"
#include "runtime/core/scan/core.h"

namespace bumpless::state {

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
    Nanos clock = 0;
    std::uint32_t manualStarts = 0;
    std::vector<Value> values;  ///< In the order of their names.
    protocol::Bytes standing;   ///< On a unit of a pair: see redundancy::Standing.

    /// What a warm start of the image writes.
    std::vector<protocol::Assignment> valuesFor(const bytecode::Image& image) const;
    void update(std::vector<Value> newer);
    /// Makes this the data of that image, without the values that it has no use for.
    void keepOnly(const bytecode::Image& image);
    /// Has a core do a job between two scans, and tells whether it did.
    using Call = std::function<bool(std::uint32_t core, const std::function<void(scan::Core&)>& job)>;
    /// Takes the image's present values, except from cores that are faulted or do not do the job.
    void collect(const bytecode::Image& image, const std::function<Nanos()>& now, const Call& call);

    std::string encode() const;
    /// Gives nothing for a damaged file or a newer format, and says which in `problem`.
    static std::optional<RetainedData> decode(std::string_view file, Message* problem = nullptr);

private:
    const Value* find(const bytecode::Retained& variable, const bytecode::Image& image) const;
};

}  // namespace bumpless::state
