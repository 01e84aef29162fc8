// The input is a byte for the size of a value, two for the number of values, and the block.

#include <cstring>

#include "monitor/historian/archive/block_codec.h"
#include "tests/fuzz/target.h"

namespace bumpless::test {
namespace {

void requireRoundTrip(trends::BlockCodec& codec, const std::vector<std::uint64_t>& values, unsigned size) {
    const auto encoded = codec.encode(values, size);
    const std::vector<std::uint8_t> block(encoded.begin(), encoded.end());
    std::vector<std::uint64_t> decoded(values.size());
    require(codec.decode(block, size, decoded) && decoded == values, "a block gives back its values");
}

}  // namespace

void fuzz(std::span<const std::uint8_t> input) {
    if (input.size() < 3) return;
    static trends::BlockCodec codec;
    const unsigned size = 1U << input[0] % 4;
    const std::span<const std::uint8_t> rest = input.subspan(3);
    std::vector<std::uint64_t> values(input[1] + input[2] % 16 * 256);
    if (codec.decode(rest, size, values)) requireRoundTrip(codec, values, size);

    values.assign(rest.size() / size, 0);
    for (std::size_t i = 0; i < values.size(); ++i) std::memcpy(&values[i], &rest[i * size], size);
    if (!values.empty()) requireRoundTrip(codec, values, size);
}

}  // namespace bumpless::test
