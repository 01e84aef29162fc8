#include "runtime/core/protocol/dispatch.h"

#include <algorithm>

namespace bumpless::protocol {

Frame partOfImage(const ImagePart& wanted, ApplicationId running, std::span<const std::uint8_t> file,
                  std::uint32_t partSize) {
    if (wanted.offset > 0 && (running == 0 || running != wanted.application)) return outcome(applicationChanged());
    if (running == 0) return done(ImagePart{});
    const auto size = static_cast<std::uint32_t>(file.size());
    if (wanted.offset > size) return outcome(refusedFor(msg("the request reaches beyond the application's end")));
    const auto part = file.subspan(wanted.offset, std::min(partSize, size - wanted.offset));
    return done(ImagePart{running, size, wanted.offset, {part.begin(), part.end()}, wanted.previous});
}

Refused checkPart(const ImagePart& part, std::uint32_t size, std::size_t received) {
    if (part.imageSize == size && part.offset == received && part.data.size() <= size - received) return std::nullopt;
    return refusedFor(msg("the parts of the download do not fit together"));
}

}  // namespace bumpless::protocol
