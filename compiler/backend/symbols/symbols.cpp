#include "compiler/backend/symbols/symbols.h"

#include <stdexcept>

namespace bumpless::symbols {

Symbols decode(std::span<const std::uint8_t> bytes) {
    auto symbols = read(bytes);
    if (!symbols) throw std::runtime_error("the application's symbols are damaged");
    return std::move(*symbols);
}

}  // namespace bumpless::symbols
