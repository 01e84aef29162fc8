#pragma once

#include <optional>
#include <string>

namespace bumpless::symbols {

/// What a variable's `operator` attribute says. On an array it holds for each element.
struct OperatorMark {
    struct Limit {
        double value = 0;           ///< As the variable stores it: a TIME in milliseconds.
        std::string variable = {};  ///< Instead, one of the same type that is declared beside it.
    };

    bool locked = false;  ///< No operator may write anything within it, whatever the marks there say.
    std::optional<Limit> low, high;
    bool ifSet = false;  ///< The limits hold only while the high one is above the low one.
};

}  // namespace bumpless::symbols
