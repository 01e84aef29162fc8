#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace bumpless::trends {

/// Packs one variable's consecutive values without loss. Each has `size` bytes, and is padded with zeros.
class BlockCodec {
public:
    BlockCodec();

    /// The block lasts until the next call. There is at least one value.
    std::span<const std::uint8_t> encode(std::span<const std::uint64_t> values, unsigned size);
    /// Fills `values`, which has the block's length. Returns false for a damaged block.
    bool decode(std::span<const std::uint8_t> block, unsigned size, std::span<std::uint64_t> values);

private:
    bool packDictionary(std::span<const std::uint64_t> values, unsigned size);

    std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> compressor_;
    std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> decompressor_;
    std::vector<std::uint64_t> steps_;
    std::vector<std::uint8_t> packed_, block_;
};

}  // namespace bumpless::trends
