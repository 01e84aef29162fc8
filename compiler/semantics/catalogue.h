#pragma once

// The standard functions: their names, parameters and families.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/semantics/typed.h"

namespace bumpless::sem {

/// Functions that are typed by the same rule.
enum class Family : std::uint8_t {
    Operator,
    Comparison,
    Move,
    Abs,
    Math,
    Trunc,
    Shift,
    Extreme,
    Limit,
    Select,
    Multiplex,
    Text,
    JoinDate,
    Conversion,
    FromBcd,
    ToBcd,
    Address,
    SizeOf,
    LowerBound,
    UpperBound,
    IsBound,
    Clock,
    System,
};

struct StandardFunction {
    std::string name;
    Family family = Family::Move;
    std::vector<std::string> parameters;
    bool extensible = false;  // more inputs may follow the last, numbered on from it
    Operator op = Operator::Add;
    Builtin builtin = Builtin::Abs;
    const Type* from = nullptr;  // of the first input, where the name fixes it
    const Type* to = nullptr;    // of the result, likewise
    std::uint32_t offset = 0;    // of a System value in data memory

    std::string parameterName(std::size_t index) const;
};

/// All but the conversions, which are too many to list.
std::span<const StandardFunction> standardFunctions();

/// By name, in any letter case; conversions such as INT_TO_REAL included.
std::optional<StandardFunction> findStandardFunction(std::string_view name);

}  // namespace bumpless::sem
