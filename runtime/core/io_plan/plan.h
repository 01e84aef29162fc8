#pragma once

// Field I/O as the image carries it: the project's maps, resolved to cores, tasks and offsets.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/core/address.h"

namespace bumpless::io {

inline constexpr std::uint32_t kTableSize = 65536;

enum class Table : std::uint8_t { Coil = 0, Discrete = 1, Holding = 2, Input = 3 };
enum class Area : std::uint8_t { Inputs = 0, Outputs = 1, Markers = 2 };

constexpr bool holdsBits(Table table) { return table == Table::Coil || table == Table::Discrete; }
constexpr bool isWritable(Table table) { return table == Table::Coil || table == Table::Holding; }

constexpr const char* toString(Table table) {
    switch (table) {
    case Table::Coil: return "coil";
    case Table::Discrete: return "discrete";
    case Table::Holding: return "holding";
    case Table::Input: return "input";
    }
    return "unknown";
}

/// One item of a table: a register, or a bit as 0 or 1.
using Item = std::uint16_t;

/// Items that follow each other both in a table and in %I, %Q or %M.
struct Block {
    Table table = Table::Holding;
    std::uint32_t start = 0, count = 0;
    Area area = Area::Inputs;
    std::uint32_t firstBit = 0;       ///< In the area.
    std::uint32_t wordsPerValue = 1;  ///< 1, 2 or 4.
    bool lowWordFirst = false;
    std::uint32_t core = 0, task = 0;  ///< The owner. A device's inputs go to every core.
    std::vector<Item> fallback = {};   ///< For a failed input or a stopped output; empty to hold the last value.

    /// Where in the area an item starts, in bits.
    std::uint32_t bitOf(std::uint32_t item) const;
};

/// Items that lie beyond the area read as 0, and are not stored.
void gather(const Block& block, std::span<const std::uint8_t> area, std::span<Item> items);
void scatter(const Block& block, std::span<const Item> items, std::span<std::uint8_t> area);

inline constexpr std::uint16_t kModbusPort = 502;

struct Device {
    std::string name;
    Address address;
    std::uint8_t unit = 1;
    std::uint32_t timeoutMs = 0, pollMs = 0;
    std::optional<std::uint32_t> healthBit;  ///< In %I.
    std::vector<Block> blocks;
};

struct Server {
    Address listen;
    std::vector<Block> windows;  ///< All that can be read; what is in none of `blocks` reads as 0.
    std::vector<Block> blocks;   ///< The parts of the windows that variables lie in.
};

struct Plan {
    std::vector<Device> devices;
    std::optional<Server> server;
};

/// No I/O gives no bytes, and no bytes give no I/O.
std::vector<std::uint8_t> encode(const Plan& plan);

/// Gives nothing if the bytes are malformed or of a newer format.
std::optional<Plan> decodePlan(std::span<const std::uint8_t> bytes);

}  // namespace bumpless::io
