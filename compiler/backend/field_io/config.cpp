#include "compiler/backend/field_io/config.h"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "compiler/semantics/limits.h"
#include "compiler/semantics/names.h"

namespace bumpless::io {
namespace {

using Json = nlohmann::json;

constexpr std::uint32_t kAreaBits = sem::kAreaSize * 8;
constexpr std::uint32_t kDefaultTimeoutMs = 500, kLongestMs = 60'000;
constexpr std::size_t kMaxDevices = 128;
constexpr std::string_view kAreaLetters = "IQM", kSizeLetters = "BWDL";

constexpr const char* kDefaultServerMap = R"([
    {"table": "coil", "start": 0, "count": 8192, "at": "%QX0.0"},
    {"table": "discrete", "start": 0, "count": 8192, "at": "%IX0.0"},
    {"table": "input", "start": 0, "count": 1024, "at": "%IW0"},
    {"table": "holding", "start": 0, "count": 1024, "at": "%QW0"},
    {"table": "holding", "start": 1024, "count": 1024, "at": "%MW0"},
    {"table": "holding", "start": 2048, "count": 2048, "at": "%MD0"},
    {"table": "holding", "start": 4096, "count": 4096, "at": "%ML0"}])";

/// A JSON value that knows where it is.
class Setting {
public:
    Setting(const Json& value, std::string path) : value_(value), path_(std::move(path)) {}

    const Json& json() const { return value_; }
    const std::string& path() const { return path_; }
    [[noreturn]] void refuse(const std::string& cause) const { throw ConfigError(path_, cause); }

    /// A misspelt key would otherwise leave, say, an output without its safe value.
    void allowOnly(std::initializer_list<std::string_view> keys) const {
        if (!value_.is_object()) refuse("must be an object, in { }");
        for (const auto& item : value_.items()) {
            if (std::ranges::count(keys, item.key()) > 0) continue;
            std::string known;
            for (const std::string_view key : keys) known += (known.empty() ? "" : ", ") + std::string(key);
            throw ConfigError(path_ + "." + item.key(), "there is no such setting; use " + known);
        }
    }

    std::optional<Setting> find(const std::string& key) const {
        return value_.contains(key) ? std::optional(Setting(value_.at(key), path_ + "." + key)) : std::nullopt;
    }

    Setting at(const std::string& key) const {
        if (!value_.contains(key)) throw ConfigError(path_ + "." + key, "is missing");
        return *find(key);
    }

    std::vector<Setting> items() const {
        if (!value_.is_array()) refuse("must be a list, in [ ]");
        std::vector<Setting> all;
        for (const Json& item : value_) all.emplace_back(item, path_ + "[" + std::to_string(all.size()) + "]");
        return all;
    }

    std::string text() const {
        if (!value_.is_string()) refuse("must be text, in quotes");
        return value_.get<std::string>();
    }

    std::uint32_t number(std::uint32_t least, std::uint32_t most) const {
        if (!value_.is_number_unsigned() || value_.get<std::uint64_t>() < least || value_.get<std::uint64_t>() > most) {
            refuse("must be a whole number from " + std::to_string(least) + " to " + std::to_string(most));
        }
        return value_.get<std::uint32_t>();
    }

private:
    const Json& value_;
    std::string path_;
};

struct Place {
    Area area;
    std::uint32_t firstBit, bits;
};

Place readPlace(const Setting& setting) {
    const std::string text = sem::keyOf(setting.text());
    const auto refuse = [&] {
        setting.refuse("'" + setting.text() + "' is not an address such as %IX0.3, %QW2 or %ID10");
    };
    if (text.size() < 3 || text[0] != '%' || kAreaLetters.find(text[1]) == std::string_view::npos) refuse();
    const std::size_t size = kSizeLetters.find(text[2]);
    const std::uint32_t bits = size == std::string_view::npos ? 1 : 8U << size;
    const char* end = text.data() + text.size();
    std::uint32_t number = 0;
    auto [next, error] = std::from_chars(text.data() + (bits > 1 || text[2] == 'X' ? 3 : 2), end, number);
    std::uint64_t firstBit = std::uint64_t{number} * bits;
    if (bits == 1 && end - next == 2 && next[0] == '.' && next[1] >= '0' && next[1] <= '7') {
        firstBit = firstBit * 8 + (next[1] - '0');
        next = end;
    }
    if (error != std::errc() || next != end) refuse();
    if (firstBit >= kAreaBits) setting.refuse("is beyond the " + std::to_string(sem::kAreaSize) + " bytes of its area");
    return {static_cast<Area>(kAreaLetters.find(text[1])), static_cast<std::uint32_t>(firstBit), bits};
}

Address readAddress(const Setting& setting) {
    const auto address = parseAddress(setting.text(), kModbusPort);
    if (!address || address->port == 0) {
        setting.refuse("'" + setting.text() + "' is not a host and a port, such as 192.168.0.10:502");
    }
    return *address;
}

Table readTable(const Setting& setting) {
    for (const Table table : {Table::Coil, Table::Discrete, Table::Holding, Table::Input}) {
        if (setting.text() == toString(table)) return table;
    }
    setting.refuse("'" + setting.text() + "' is not a table; use coil, discrete, holding or input");
}

Mapping readMapping(const Setting& setting) {
    Mapping mapping{setting.path(), {}, {}};
    Block& block = mapping.block;
    block.table = readTable(setting.at("table"));
    block.start = setting.at("start").number(0, kTableSize - 1);
    const Setting count = setting.at("count"), at = setting.at("at");
    block.count = count.number(1, kTableSize - block.start);
    const Place place = readPlace(at);
    block.area = place.area;
    block.firstBit = place.firstBit;
    if (!holdsBits(block.table)) {
        if (place.bits < 16) at.refuse("registers need an address of 16 bits or more, such as %IW0 or %QD0");
        block.wordsPerValue = place.bits / 16;
    }
    if (block.count % block.wordsPerValue != 0) {
        count.refuse("counts registers, and each value at " + at.text() + " takes " +
                     std::to_string(block.wordsPerValue));
    }
    if (mapping.endBit() > kAreaBits) count.refuse("reaches beyond the end of the area that " + at.text() + " is in");
    if (const auto order = setting.find("word_order")) {
        block.lowWordFirst = order->text() == "low_first";
        if (!block.lowWordFirst && order->text() != "high_first") order->refuse("must be high_first or low_first");
        if (block.wordsPerValue == 1) order->refuse("applies only to values of 32 or 64 bits, as at %ID0 or %QL0");
    }
    return mapping;
}

Mapping readDeviceMapping(const Setting& setting) {
    setting.allowOnly({"table", "start", "count", "at", "word_order", "fallback"});
    Mapping mapping = readMapping(setting);
    const Block& block = mapping.block;
    if (block.area == Area::Markers) setting.at("at").refuse("a device is mapped to inputs (%I) or outputs (%Q)");
    if (block.area == Area::Outputs && !isWritable(block.table)) {
        setting.at("at").refuse(std::string("the ") + toString(block.table) + " table can only be read; map it to %I");
    }
    if (block.area == Area::Outputs) mapping.fallback = 0;
    if (const auto fallback = setting.find("fallback")) {
        const Json& value = fallback->json();
        if (!value.is_number() && !value.is_boolean() && value != "hold")
            fallback->refuse("must be a number, true, false or \"hold\"");
        mapping.fallback.reset();
        if (!value.is_string()) mapping.fallback = value.is_boolean() ? value.get<bool>() : value.get<double>();
    }
    return mapping;
}

bool shareItems(const Block& a, const Block& b) {
    return a.table == b.table && a.start < b.start + b.count && b.start < a.start + a.count;
}

void refuseSharedItems(const Mapping& mapping, const std::vector<Mapping>& earlier, bool outputsOnly) {
    for (const Mapping& other : earlier) {
        if (outputsOnly && (mapping.block.area != Area::Outputs || other.block.area != Area::Outputs)) continue;
        if (!shareItems(mapping.block, other.block)) continue;
        throw ConfigError(mapping.setting + ".start",
                          std::string(toString(other.block.table)) + " " +
                              std::to_string(std::max(mapping.block.start, other.block.start)) +
                              " is already mapped by " + other.setting);
    }
}

/// Each bit of %I has one source.
class InputClaims {
public:
    void add(const Setting& setting, std::uint32_t first, std::uint32_t end) {
        for (const Claim& other : claims_) {
            if (first < other.end && other.first < end) setting.refuse("overlaps the inputs of " + other.setting);
        }
        claims_.push_back({setting.path(), first, end});
    }

private:
    struct Claim {
        std::string setting;
        std::uint32_t first, end;
    };
    std::vector<Claim> claims_;
};

DeviceConfig readDevice(const Setting& setting, InputClaims& inputs) {
    constexpr std::uint32_t kLastUnit = 247, kNoUnit = 255;
    setting.allowOnly({"name", "address", "unit", "timeout_ms", "poll_ms", "health", "map"});
    DeviceConfig config;
    Device& device = config.device;
    device.name = setting.at("name").text();
    if (device.name.empty()) setting.at("name").refuse("must not be empty");
    device.address = readAddress(setting.at("address"));
    if (const auto unit = setting.find("unit")) {
        device.unit = static_cast<std::uint8_t>(unit->number(0, kNoUnit));
        if (device.unit > kLastUnit && device.unit != kNoUnit) unit->refuse("248 to 254 are reserved");
    }
    const auto timeout = setting.find("timeout_ms"), poll = setting.find("poll_ms");
    device.timeoutMs = timeout ? timeout->number(1, kLongestMs) : kDefaultTimeoutMs;
    device.pollMs = poll ? poll->number(1, kLongestMs) : 0;
    if (const auto map = setting.find("map")) {
        for (const Setting& entry : map->items()) {
            Mapping mapping = readDeviceMapping(entry);
            refuseSharedItems(mapping, config.map, true);
            if (mapping.block.area == Area::Inputs)
                inputs.add(entry.at("at"), mapping.block.firstBit, mapping.endBit());
            config.map.push_back(std::move(mapping));
        }
    }
    if (const auto health = setting.find("health")) {
        const Place place = readPlace(*health);
        if (place.area != Area::Inputs || place.bits != 1) health->refuse("must be an input bit, such as %IX100.0");
        inputs.add(*health, place.firstBit, place.firstBit + 1);
        device.healthBit = place.firstBit;
    }
    return config;
}

void readServer(const Setting& setting, Config& config) {
    setting.allowOnly({"listen", "map"});
    config.listen = readAddress(setting.at("listen"));
    const Json defaults = Json::parse(kDefaultServerMap);
    for (const Setting& entry : setting.find("map").value_or(Setting(defaults, setting.path() + ".map")).items()) {
        entry.allowOnly({"table", "start", "count", "at", "word_order"});
        Mapping mapping = readMapping(entry);
        refuseSharedItems(mapping, config.serverMap, false);
        config.serverMap.push_back(std::move(mapping));
    }
}

}  // namespace

std::string Mapping::addressOf(std::uint32_t value) const {
    const std::uint32_t bits = bitsPerValue(), bit = block.firstBit + value * bits;
    const std::string area{'%', kAreaLetters[static_cast<std::size_t>(block.area)]};
    if (bits == 1) return area + "X" + std::to_string(bit / 8) + "." + std::to_string(bit % 8);
    return area + kSizeLetters[std::countr_zero(bits / 8)] + std::to_string(bit / bits);
}

Config readConfig(std::string_view settings) {
    Config config;
    const Json project = settings.empty() ? Json::object() : Json::parse(settings, nullptr, false);
    if (project.is_discarded()) throw ConfigError("modbus", "the file is not valid JSON");
    if (!project.contains("modbus")) return config;
    const Setting modbus(project["modbus"], "modbus");
    modbus.allowOnly({"devices", "server"});
    if (const auto server = modbus.find("server")) readServer(*server, config);
    const auto devices = modbus.find("devices");
    if (!devices) return config;
    InputClaims inputs;
    for (const Setting& entry : devices->items()) {
        if (config.devices.size() == kMaxDevices)
            entry.refuse("a controller has at most " + std::to_string(kMaxDevices) + " devices");
        DeviceConfig next = readDevice(entry, inputs);
        for (const DeviceConfig& other : config.devices) {
            if (other.device.name == next.device.name) entry.at("name").refuse("another device has this name");
            if (other.device.address.text() != next.device.address.text() || other.device.unit != next.device.unit)
                continue;
            for (const Mapping& mapping : next.map) refuseSharedItems(mapping, other.map, true);
        }
        config.devices.push_back(std::move(next));
    }
    return config;
}

}  // namespace bumpless::io
