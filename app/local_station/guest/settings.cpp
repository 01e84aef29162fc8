#include "app/local_station/guest/settings.h"

#include <arpa/inet.h>
#include <net/if.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"

namespace bumpless::guest {
namespace {

using Json = nlohmann::ordered_json;

constexpr unsigned kFormat = 1;
// The highest leaves room above it for QEMU's main thread and for a simulated plant.
constexpr unsigned kHighestPriority = 90;
constexpr unsigned kLeastMemoryMb = 256, kMostMemoryMb = 1 << 20;

/// `key` is a setting's name, or a message that stands for several.
void require(bool condition, const auto& key, const Message& rule) {
    if (!condition) throw MessageError(msg("%1 must be %2", key, rule));
}

unsigned number(const Json& value, const auto& key, unsigned least, unsigned most) {
    require(value.is_number_unsigned() && value >= least && value <= most, key,
            msg("a whole number from %1 to %2", least, most));
    return value.get<unsigned>();
}

std::string text(const Json& object, const std::string& key) {
    return object.contains(key) && object[key].is_string() ? object[key].get<std::string>() : "";
}

void requireOnly(const Json& object, const std::string& place, std::initializer_list<std::string_view> keys) {
    require(object.is_object(), place.empty() ? msg("its content") : Message::verbatim(place), msg("an object"));
    for (const auto& item : object.items()) {
        if (std::ranges::find(keys, item.key()) != keys.end()) continue;
        throw MessageError(msg("there is no setting %1", place + (place.empty() ? "" : ".") + item.key()));
    }
}

Accelerator acceleratorIn(const Json& value) {
    if (value == "kvm") return Accelerator::Kvm;
    if (value == "emulation") return Accelerator::Emulation;
    require(value == "auto", "accelerator", msg("\"auto\", \"kvm\" or \"emulation\""));
    return Accelerator::Auto;
}

std::optional<Cores> coresIn(const Json& value) {
    if (value == "auto") return std::nullopt;
    require(value.is_array() && (value.empty() || (value.size() == kVirtualCpus && value[0] != value[1])), "cores",
            msg("\"auto\", two different cores such as [2, 3], or []"));
    Cores cores;
    for (const Json& core : value) cores.push_back(number(core, msg("each of cores"), 0, CPU_SETSIZE - 1));
    return cores;
}

bool isAddressWithPrefix(const std::string& address) {
    const std::size_t slash = address.find('/');
    const char* end = address.data() + address.size();
    unsigned length = 0;
    return slash != std::string::npos && isIpv4Address(address.substr(0, slash)) &&
           std::from_chars(address.data() + slash + 1, end, length).ptr == end && length >= 1 && length <= 31;
}

Bridge bridgeIn(const Json& value, const std::string& key) {
    requireOnly(value, key, {"bridge", "address", "gateway"});
    Bridge bridge{text(value, "bridge"), text(value, "address"), text(value, "gateway")};
    const auto plain = [](unsigned char letter) {
        return std::isalnum(letter) || std::string_view("-_.").find(letter) != std::string_view::npos;
    };
    require(!bridge.name.empty() && bridge.name.size() < IFNAMSIZ && std::ranges::all_of(bridge.name, plain),
            key + ".bridge", msg("the name of a bridge"));
    require(isAddressWithPrefix(bridge.address), key + ".address",
            msg("an IPv4 address and prefix, such as 10.1.0.1/24"));
    require(!value.contains("gateway") || isIpv4Address(bridge.gateway), key + ".gateway", msg("an IPv4 address"));
    return bridge;
}

std::vector<Forward> forwardsIn(const Json& value) {
    require(value.is_array(), "forward", msg("a list such as %1", R"([{"host": 5020, "guest": 5020}])"));
    std::vector<Forward> forwards;
    for (const Json& each : value) {
        const std::string place = "forward[" + std::to_string(forwards.size()) + "]";
        requireOnly(each, place, {"host", "guest"});
        const auto port = [&](const std::string& key) {
            return static_cast<std::uint16_t>(number(each.value(key, Json()), place + "." + key, 1, UINT16_MAX));
        };
        forwards.push_back({port("host"), port("guest")});
    }
    return forwards;
}

Settings settingsIn(const Json& json) {
    if (json.contains("format") && number(json["format"], "format", 1, UINT16_MAX) > kFormat) {
        throw MessageError(msg("it was written by a newer version of Bumpless"));
    }
    requireOnly(json, "", {"format", "accelerator", "memory_mb", "cores", "priority", "image", "ot", "it", "forward"});
    Settings settings;
    for (const auto& [key, value] : json.items()) {
        if (key == "accelerator") settings.accelerator = acceleratorIn(value);
        if (key == "memory_mb") settings.memoryMb = number(value, key, kLeastMemoryMb, kMostMemoryMb);
        if (key == "cores") settings.cores = coresIn(value);
        if (key == "priority") settings.priority = number(value, key, 0, kHighestPriority);
        if (key == "ot") settings.ot = bridgeIn(value, key);
        if (key == "it") settings.it = bridgeIn(value, key);
        if (key == "forward") settings.forwards = forwardsIn(value);
    }
    settings.image = text(json, "image");
    require(!json.contains("image") || settings.image.starts_with('/'), "image", msg("a folder's whole path"));
    require(!settings.it || settings.forwards.empty(), "forward", msg("empty when the IT network is a bridge"));
    if (settings.ot && settings.it) {
        require(settings.ot->name != settings.it->name, "it.bridge", msg("another than ot.bridge"));
        require(settings.ot->gateway.empty() || settings.it->gateway.empty(), "gateway",
                msg("in only one of ot and it"));
    }
    return settings;
}

}  // namespace

Settings loadSettings(const unit::Folder& unit) {
    const std::string content = os::readFile(settingsFile(unit)).value_or("{}");
    try {
        return settingsIn(Json::parse(content));
    } catch (const std::exception& error) {
        throw MessageError(msg("cannot use %1: %2", settingsFile(unit), messageOf(error)));
    }
}

void createSettings(const unit::Folder& unit) {
    if (std::filesystem::exists(settingsFile(unit))) return;
    const Settings usual;
    const Json json{{"format", kFormat},
                    {"accelerator", "auto"},
                    {"memory_mb", usual.memoryMb},
                    {"cores", "auto"},
                    {"priority", usual.priority}};
    os::replaceFile(settingsFile(unit), json.dump(2) + "\n");
}

bool isIpv4Address(const std::string& text) {
    in_addr address{};
    return text.find('\0') == std::string::npos && inet_pton(AF_INET, text.c_str(), &address) == 1;
}

std::string listOf(const Cores& cores) {
    std::string list;
    for (const unsigned core : cores) list += (list.empty() ? "" : ", ") + std::to_string(core);
    return list;
}

}  // namespace bumpless::guest
