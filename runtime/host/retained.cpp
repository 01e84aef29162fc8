#include "runtime/host/retained.h"

#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "runtime/protocol/fields.h"
#include "runtime/unit/files.h"
#include "runtime/vm/scalars.h"

namespace bumpless::host {

void describe(auto& visit, RetainedData::Value& value) {
    visit(1, value.name);
    visit(2, value.signature);
    visit(3, value.bytes);
}

void describe(auto& visit, RetainedData& data) {
    visit(1, data.revision);
    visit(2, data.application);
    visit(3, data.clock);
    visit(4, data.manualStarts);
    visit(5, data.values);
}

namespace {

// The file is this text, the format, a checksum of the rest, and tagged fields.
constexpr std::string_view kMagic = "BLRETAIN";
constexpr std::uint32_t kFormat = 1;
constexpr std::size_t kFormatAt = 8, kChecksumAt = 12, kBodyAt = 20;

}  // namespace

const RetainedData::Value* RetainedData::find(const vm::Retained& variable, const vm::Image& image) const {
    const auto found = std::ranges::lower_bound(values, variable.name, {}, &Value::name);
    const bool fits = found != values.end() && found->name == variable.name && found->signature == variable.signature &&
                      found->bytes.size() == variable.place.size &&
                      (!variable.boundToImage || application == image.identity);
    return fits ? &*found : nullptr;
}

std::vector<protocol::Assignment> RetainedData::valuesFor(const vm::Image& image) const {
    std::vector<protocol::Assignment> assignments;
    for (const vm::Retained& variable : image.retained) {
        if (const Value* value = find(variable, image)) {
            assignments.push_back(
                {{variable.core, variable.place.offset, variable.place.size, variable.bit}, value->bytes});
        }
    }
    return assignments;
}

void RetainedData::update(std::vector<Value> newer) {
    // Of two with one name the first stays.
    std::ranges::move(values, std::back_inserter(newer));
    std::ranges::stable_sort(newer, {}, &Value::name);
    newer.erase(std::ranges::unique(newer, {}, &Value::name).begin(), newer.end());
    values = std::move(newer);
}

void RetainedData::keepOnly(const vm::Image& image) {
    if (application == image.identity) return;
    std::vector<Value> kept;
    for (const vm::Retained& variable : image.retained) {
        if (const Value* value = find(variable, image)) kept.push_back(*value);
    }
    values.clear();
    update(std::move(kept));
    application = image.identity;
}

std::string RetainedData::encode() const {
    protocol::Bytes file = protocol::FieldWriter::write(*this);
    file.insert(file.begin(), kBodyAt, 0);
    std::ranges::copy(kMagic, file.begin());
    vm::store(&file[kFormatAt], kFormat);
    vm::store(&file[kChecksumAt], vm::checksum(std::span(file).subspan(kBodyAt)));
    return std::string(unit::asText(file));
}

RetainedData RetainedData::decode(const std::string& file) {
    const std::span bytes(reinterpret_cast<const std::uint8_t*>(file.data()), file.size());
    if (file.size() < kBodyAt || !file.starts_with(kMagic)) throw std::runtime_error("it does not hold retained data");
    if (vm::load<std::uint32_t>(&bytes[kFormatAt]) != kFormat) {
        throw std::runtime_error("it was written by a newer version of Bumpless");
    }
    RetainedData data;
    const auto body = bytes.subspan(kBodyAt);
    if (vm::load<std::uint64_t>(&bytes[kChecksumAt]) != vm::checksum(body) ||
        !protocol::FieldReader::read(body, data, body.size()) || data.clock < 0 || data.clock > INT64_MAX / 2 ||
        !std::ranges::is_sorted(data.values, {}, &Value::name)) {
        throw std::runtime_error("it is damaged");
    }
    return data;
}

}  // namespace bumpless::host
