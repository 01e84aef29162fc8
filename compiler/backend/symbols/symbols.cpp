#include "compiler/backend/symbols/symbols.h"

#include "runtime/core/message_error.h"

namespace bumpless::symbols {

Symbols decode(std::span<const std::uint8_t> bytes) {
    auto symbols = read(bytes);
    if (!symbols) throw MessageError(msg("the application's symbols are damaged"));
    return std::move(*symbols);
}

}  // namespace bumpless::symbols
