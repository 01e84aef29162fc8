#include "compiler/backend/field_io/config.h"

#include <algorithm>
#include <charconv>

#include "compiler/project/settings/setting.h"
#include "compiler/semantics/limits.h"
#include "compiler/semantics/names.h"

namespace bumpless::io {
namespace {

using settings::Setting;

constexpr std::uint32_t kAreaBits = sem::kAreaSize * 8;
constexpr std::string_view kAreaLetters = "IQM", kSizeLetters = "BWDL";

struct Place {
    Area area;
    std::uint32_t firstBit, bits;
};

Place readPlace(const Setting& setting) {
    const std::string text = sem::keyOf(setting.text());
    const auto refuse = [&] {
        setting.refuse(msg("'%1' is not an address such as %IX0.3, %QW2 or %ID10", setting.text()));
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
    if (firstBit >= kAreaBits) setting.refuse(msg("is beyond the %1 bytes of its area", sem::kAreaSize));
    return {static_cast<Area>(kAreaLetters.find(text[1])), static_cast<std::uint32_t>(firstBit), bits};
}

Address readAddress(const Setting& setting) {
    const auto address = parseAddress(setting.text(), kModbusPort);
    if (!address || address->port == 0) {
        setting.refuse(msg("'%1' is not a host and a port, such as 192.168.0.10:502", setting.text()));
    }
    return *address;
}

Mapping readMapping(const Setting& setting) {
    Mapping mapping{setting.path(), {}, {}};
    Block& block = mapping.block;
    const Setting count = setting["count"], at = setting["at"], order = setting["word_order"];
    block.table = setting["table"].choice<Table>();
    block.start = static_cast<std::uint32_t>(setting["start"].whole());
    block.count = static_cast<std::uint32_t>(count.whole());
    if (block.count > kTableSize - block.start)
        count.refuse(msg("must be a whole number from %1 to %2", 1, kTableSize - block.start));
    const Place place = readPlace(at);
    block.area = place.area;
    block.firstBit = place.firstBit;
    if (!holdsBits(block.table)) {
        if (place.bits < 16) at.refuse(msg("registers need an address of 16 bits or more, such as %IW0 or %QD0"));
        block.wordsPerValue = place.bits / 16;
    }
    if (block.count % block.wordsPerValue != 0)
        count.refuse(msg("counts registers, and each value at %1 takes %2", at.text(), block.wordsPerValue));
    if (mapping.endBit() > kAreaBits) count.refuse(msg("reaches beyond the end of the area that %1 is in", at.text()));
    if (order.given() && block.wordsPerValue == 1)
        order.refuse(msg("applies only to values of 32 or 64 bits, as at %ID0 or %QL0"));
    block.lowWordFirst = order.text() == "low_first";
    return mapping;
}

Mapping readDeviceMapping(const Setting& setting) {
    Mapping mapping = readMapping(setting);
    const Block& block = mapping.block;
    if (block.area == Area::Markers) setting["at"].refuse(msg("a device is mapped to inputs (%I) or outputs (%Q)"));
    if (block.area == Area::Outputs && !isWritable(block.table))
        setting["at"].refuse(msg("the %1 table can only be read; map it to %I", toString(block.table)));
    const Setting fallback = setting["fallback"];
    mapping.fallback = fallback.value().isFlag() ? fallback.flag() : fallback.number();
    if (!fallback.given() && block.area == Area::Outputs) mapping.fallback = 0;
    return mapping;
}

bool shareItems(const Block& a, const Block& b) {
    return a.table == b.table && a.start < b.start + b.count && b.start < a.start + a.count;
}

void refuseSharedItems(const Setting& entry, const Mapping& mapping, const std::vector<Mapping>& earlier,
                       bool outputsOnly) {
    for (const Mapping& other : earlier) {
        if (outputsOnly && (mapping.block.area != Area::Outputs || other.block.area != Area::Outputs)) continue;
        if (!shareItems(mapping.block, other.block)) continue;
        entry["start"].refuse(msg("%1 %2 is already mapped by %3", toString(other.block.table),
                                  std::max(mapping.block.start, other.block.start), settings::nameOf(other.setting)));
    }
}

/// Each bit of %I has one source.
class InputClaims {
public:
    void add(const Setting& setting, std::uint32_t first, std::uint32_t end) {
        for (const Claim& other : claims_) {
            if (first < other.end && other.first < end) setting.refuse(msg("overlaps the inputs of %1", other.setting));
        }
        claims_.push_back({setting.name(), first, end});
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
    DeviceConfig config;
    Device& device = config.device;
    device.name = setting["name"].text();
    device.address = readAddress(setting["address"]);
    device.unit = static_cast<std::uint8_t>(setting["unit"].whole());
    if (device.unit > kLastUnit && device.unit != kNoUnit) setting["unit"].refuse(msg("248 to 254 are reserved"));
    device.timeoutMs = static_cast<std::uint32_t>(setting["timeout_ms"].whole());
    device.pollMs = static_cast<std::uint32_t>(setting["poll_ms"].whole());
    for (const Setting& entry : setting["map"].items()) {
        Mapping mapping = readDeviceMapping(entry);
        refuseSharedItems(entry, mapping, config.map, true);
        if (mapping.block.area == Area::Inputs) inputs.add(entry["at"], mapping.block.firstBit, mapping.endBit());
        config.map.push_back(std::move(mapping));
    }
    if (const Setting health = setting["health"]; health.given()) {
        const Place place = readPlace(health);
        if (place.area != Area::Inputs || place.bits != 1) health.refuse(msg("must be an input bit, such as %IX100.0"));
        inputs.add(health, place.firstBit, place.firstBit + 1);
        device.healthBit = place.firstBit;
    }
    return config;
}

void readServer(const Setting& setting, Config& config) {
    config.listen = readAddress(setting["listen"]);
    for (const Setting& entry : setting["map"].items()) {
        Mapping mapping = readMapping(entry);
        refuseSharedItems(entry, mapping, config.serverMap, false);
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

Config readConfig(const settings::Document& document) {
    Config config;
    const Setting modbus = document.read("modbus");
    if (modbus["server"].given()) readServer(modbus["server"], config);
    InputClaims inputs;
    for (const Setting& entry : modbus["devices"].items()) {
        DeviceConfig next = readDevice(entry, inputs);
        const std::vector<Setting> ranges = entry["map"].items();
        for (const DeviceConfig& other : config.devices) {
            if (other.device.name == next.device.name) entry["name"].refuse(msg("another device has this name"));
            if (other.device.address.text() != next.device.address.text() || other.device.unit != next.device.unit)
                continue;
            for (std::size_t i = 0; i < ranges.size(); ++i) refuseSharedItems(ranges[i], next.map[i], other.map, true);
        }
        config.devices.push_back(std::move(next));
    }
    return config;
}

}  // namespace bumpless::io
