#pragma once

#include <span>

#include "runtime/core/message.h"
#include "runtime/core/protocol/messages.h"
#include "runtime/core/symbols/table.h"

namespace bumpless::controller {

/// Finds variables by their place. Requests carry only places, and a client's word for what lies there is no proof.
class Variables {
public:
    struct Match {
        std::string name;
        const symbols::Type* type = nullptr;
        const symbols::OperatorMark* mark = nullptr;  ///< Null unless an operator may write it.
        std::span<const symbols::Variable> beside;    ///< What is declared with it, at offsets from `base`.
        std::uint32_t base = 0;
    };

    /// With damaged symbols it finds nothing.
    explicit Variables(std::span<const std::uint8_t> symbols);

    /// All that have exactly that place, each before its parts. Unions and addresses give a place several names.
    std::vector<Match> at(const protocol::Range& range) const;
    const symbols::Core& core(std::uint32_t index) const { return symbols_.cores[index]; }

    /// Such as "Main.speed := 40, Valve := TRUE", for the audit trail.
    Message describe(const protocol::ValueRequest& asked) const;

private:
    struct Search;
    Message describe(const protocol::Range& range, const protocol::Bytes* value) const;

    symbols::Symbols symbols_;
    std::vector<std::vector<bool>> holdsLocated_;  // for each core and type: a part of it lies at a direct address
};

}  // namespace bumpless::controller
