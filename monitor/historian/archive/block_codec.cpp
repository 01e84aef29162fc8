#include "monitor/historian/archive/block_codec.h"

#include <zstd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <new>

// A block is a byte for its form, and the packed values, which zstd compresses where that helps. The forms:
//   0 to 8      The first value, then the steps between values with that many bytes each: first all their lowest
//               bytes, then the next ones. A step has its sign in its lowest bit. A constant has no steps.
//   kDictionary A byte for each value, then the distinct values that those bytes number. A measurement that comes
//               from a converter has few distinct values, but large steps between their bit patterns.

namespace bumpless::trends {
namespace {

constexpr std::uint8_t kDictionary = 9, kCompressed = 0x80;
constexpr std::size_t kMaxDistinct = 128, kWorthCompressing = 32;
constexpr int kLevel = 1;

std::uint64_t valueAt(const std::uint8_t* at, unsigned size) {
    std::uint64_t value = 0;
    std::memcpy(&value, at, size);
    return value;
}

}  // namespace

BlockCodec::BlockCodec()
    : compressor_(ZSTD_createCCtx(), ZSTD_freeCCtx), decompressor_(ZSTD_createDCtx(), ZSTD_freeDCtx) {
    if (!compressor_ || !decompressor_) throw std::bad_alloc();
}

bool BlockCodec::packDictionary(std::span<const std::uint64_t> values, unsigned size) {
    std::array<std::uint64_t, kMaxDistinct> distinct;
    std::array<std::uint8_t, 1024> slots{};  // a hash table of positions in `distinct`, plus one
    std::uint8_t count = 0;
    packed_.resize(values.size());
    std::uint8_t* out = packed_.data();
    for (const std::uint64_t value : values) {
        std::size_t slot = value * 0x9E3779B97F4A7C15 >> 54;
        while (slots[slot] != 0 && distinct[slots[slot] - 1] != value) slot = (slot + 1) % slots.size();
        if (slots[slot] == 0) {
            if (count == kMaxDistinct || count > values.size() / 3) return false;
            distinct[count++] = value;
            slots[slot] = count;
        }
        *out++ = slots[slot] - 1;
    }
    packed_.resize(values.size() + std::size_t{count} * size);
    for (std::size_t i = 0; i < count; ++i) std::memcpy(&packed_[values.size() + i * size], &distinct[i], size);
    return true;
}

std::span<const std::uint8_t> BlockCodec::encode(std::span<const std::uint64_t> values, unsigned size) {
    const unsigned unused = 64 - 8 * size;
    steps_.resize(values.size() - 1);
    std::uint64_t usedBits = 0;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        const auto step = static_cast<std::int64_t>((values[i + 1] - values[i]) << unused) >> unused;
        steps_[i] = static_cast<std::uint64_t>(step) << 1 ^ static_cast<std::uint64_t>(step >> 63);
        usedBits |= steps_[i];
    }
    auto form = static_cast<std::uint8_t>((std::bit_width(usedBits) + 7) / 8);
    if (form > 1 && packDictionary(values, size)) {
        form = kDictionary;
    } else {
        packed_.resize(size + form * steps_.size());
        std::memcpy(packed_.data(), values.data(), size);
        std::uint8_t* out = packed_.data() + size;
        for (unsigned byte = 0; byte < form; ++byte) {
            for (const std::uint64_t step : steps_) *out++ = static_cast<std::uint8_t>(step >> 8 * byte);
        }
    }

    block_.resize(1 + ZSTD_compressBound(packed_.size()));
    const std::size_t length = packed_.size() < kWorthCompressing
                                   ? packed_.size()
                                   : ZSTD_compressCCtx(compressor_.get(), &block_[1], block_.size() - 1, packed_.data(),
                                                       packed_.size(), kLevel);
    const bool compressed = !ZSTD_isError(length) && length < packed_.size();
    block_[0] = compressed ? form | kCompressed : form;
    if (!compressed) std::ranges::copy(packed_, &block_[1]);
    return {block_.data(), 1 + (compressed ? length : packed_.size())};
}

bool BlockCodec::decode(std::span<const std::uint8_t> block, unsigned size, std::span<std::uint64_t> values) {
    if (block.empty() || values.empty()) return false;
    const unsigned form = block[0] & ~kCompressed;
    std::span<const std::uint8_t> packed = block.subspan(1);
    if (block[0] & kCompressed) {
        packed_.resize(sizeof(std::uint64_t) * (values.size() + kMaxDistinct));
        const std::size_t length =
            ZSTD_decompressDCtx(decompressor_.get(), packed_.data(), packed_.size(), packed.data(), packed.size());
        if (ZSTD_isError(length)) return false;
        packed = {packed_.data(), length};
    }

    if (form == kDictionary) {
        if (packed.size() < values.size()) return false;
        steps_.clear();  // holds the distinct values here
        for (std::size_t at = values.size(); at + size <= packed.size(); at += size) {
            steps_.push_back(valueAt(&packed[at], size));
        }
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (packed[i] >= steps_.size()) return false;
            values[i] = steps_[packed[i]];
        }
        return true;
    }

    const std::size_t steps = values.size() - 1;
    if (form > size || packed.size() != size + form * steps) return false;
    const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * size);
    values[0] = valueAt(packed.data(), size);
    for (std::size_t i = 0; i < steps; ++i) {
        std::uint64_t step = 0;
        for (unsigned byte = 0; byte < form; ++byte) step |= std::uint64_t{packed[size + byte * steps + i]} << 8 * byte;
        values[i + 1] = (values[i] + (step >> 1 ^ -(step & 1))) & mask;
    }
    return true;
}

}  // namespace bumpless::trends
