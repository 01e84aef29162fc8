#pragma once

// The "modbus" section of project.json.

#include "compiler/project/settings/document.h"
#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {

struct Mapping {
    settings::Path setting;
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

/// Throws settings::Error.
Config readConfig(const settings::Document& document);

}  // namespace bumpless::io
