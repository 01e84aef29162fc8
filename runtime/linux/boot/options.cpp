#include "runtime/linux/boot/options.h"

#include <nlohmann/json.hpp>

#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/os/log.h"

namespace bumpless::boot {

Options loadOptions(const unit::Folder& folder) {
    const std::string path = optionsFile(folder);
    try {
        const auto json = nlohmann::json::parse(os::readFile(path).value_or("{}"));
        const auto number = [&](const std::string& key, std::uint64_t usual, std::uint64_t least, std::uint64_t most) {
            const auto value = json.value(key, nlohmann::json(usual));
            if (value.is_number_unsigned() && value >= least && value <= most) return value.get<std::uint64_t>();
            throw std::runtime_error(key + " must be a whole number from " + std::to_string(least) + " to " +
                                     std::to_string(most));
        };
        constexpr std::uint64_t kLongestMs = 600'000;
        Options options;
        number("format", 1, 1, 1);
        options.port = static_cast<std::uint16_t>(number("port", 0, 0, UINT16_MAX));
        options.keeperPort = static_cast<std::uint16_t>(number("keeper_port", 0, 0, UINT16_MAX));
        options.readyWithin =
            std::chrono::milliseconds(number("ready_ms", options.readyWithin.count(), 100, kLongestMs));
        options.claimLasts =
            std::chrono::milliseconds(number("claim_ms", options.claimLasts.count(), 1000, kLongestMs));
        options.keepFreeMemory = number("keep_free_memory_mb", options.keepFreeMemory >> 20, 0, UINT32_MAX) << 20;
        options.keepFreeStorage = number("keep_free_storage_mb", options.keepFreeStorage >> 20, 0, UINT32_MAX) << 20;
        return options;
    } catch (const std::exception& error) {
        os::logError("ignoring " + path + ": " + error.what());
        return {};
    }
}

}  // namespace bumpless::boot
