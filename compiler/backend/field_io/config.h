#pragma once

// The "modbus" section of project.json.

#include <stdexcept>

#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {

struct ConfigError : std::runtime_error {
    ConfigError(const std::string& where, const std::string& why)
        : runtime_error(where + ": " + why), setting(where), cause(why) {}

    std::string setting;  ///< Such as modbus.devices[0].map[1].count
    std::string cause;
};

struct Mapping {
    std::string setting;
    Block block;                     ///< With no owner and no fallback yet.
    std::optional<double> fallback;  ///< For each value; nothing to hold the last one.

    std::uint32_t bitsPerValue() const { return holdsBits(block.table) ? 1 : 16 * block.wordsPerValue; }
    std::uint32_t valueCount() const { return block.count / block.wordsPerValue; }
    std::uint32_t endBit() const { return block.firstBit + valueCount() * bitsPerValue(); }
    /// The IEC address of one of its values.
    std::string addressOf(std::uint32_t value) const;
};

struct DeviceConfig {
    Device device;  ///< With no blocks yet. `pollMs` is 0 to follow the fastest task.
    std::vector<Mapping> map;
};

struct Config {
    std::vector<DeviceConfig> devices;
    std::optional<Address> listen;
    std::vector<Mapping> serverMap;
};

/// From the whole text of project.json, which may be empty. Throws ConfigError.
Config readConfig(std::string_view settings);

}  // namespace bumpless::io
