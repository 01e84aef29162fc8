#pragma once

// Values in data memory, and the arithmetic that C++ leaves undefined.

#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::bytecode {

static_assert(std::endian::native == std::endian::little, "data memory is little-endian");

template <class T>
T load(const std::uint8_t* at) {
    if constexpr (std::is_same_v<T, bool>) {
        return *at != 0;
    } else {
        T value;
        std::memcpy(&value, at, sizeof value);
        return value;
    }
}

template <class T>
void store(std::uint8_t* at, T value) {
    std::memcpy(at, &value, sizeof value);
}

inline std::uint8_t* slotAt(std::uint32_t slot, std::uint8_t* memory, std::uint8_t* instance) {
    return slot & kInInstance ? instance + (slot & ~kInInstance) : memory + slot;
}

/// Calls `action` with a value of the C++ type for `type`, which must be in the set `Types`.
template <std::uint16_t Types = kAnyType, class Action>
inline void withType(Scalar type, Action&& action) {
#define BUMPLESS_CASE(name, T)                                     \
    case Scalar::name:                                             \
        if constexpr (Types >> int(Scalar::name) & 1) action(T{}); \
        break;
    switch (type) {
        BUMPLESS_CASE(Bool, bool)
        BUMPLESS_CASE(I8, std::int8_t)
        BUMPLESS_CASE(I16, std::int16_t)
        BUMPLESS_CASE(I32, std::int32_t)
        BUMPLESS_CASE(I64, std::int64_t)
        BUMPLESS_CASE(U8, std::uint8_t)
        BUMPLESS_CASE(U16, std::uint16_t)
        BUMPLESS_CASE(U32, std::uint32_t)
        BUMPLESS_CASE(U64, std::uint64_t)
        BUMPLESS_CASE(F32, float)
        BUMPLESS_CASE(F64, double)
    }
#undef BUMPLESS_CASE
}

/// The value in a type where overflow wraps.
template <class T>
auto wrapping(T value) {
    return static_cast<std::conditional_t<std::is_integral_v<T>, std::uint64_t, T>>(value);
}

/// Integers wrap. Reals round to the nearest integer, ties to even, and saturate; NaN gives 0.
template <class To, class From>
To convert(From value) {
    if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To> && !std::is_same_v<To, bool>) {
        using Limits = std::numeric_limits<To>;
        const From rounded = std::nearbyint(value);
        if (std::isnan(rounded)) return 0;
        if (rounded <= From(Limits::min())) return Limits::min();
        return rounded >= From(Limits::max()) ? Limits::max() : To(rounded);
    } else {
        return static_cast<To>(value);
    }
}

}  // namespace bumpless::bytecode
