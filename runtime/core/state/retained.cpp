#include "runtime/core/state/retained.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/core/state/checked_file.h"

namespace bumpless::state {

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
    visit(6, data.standing);
}

namespace {

constexpr std::string_view kRetainedKind = "BLRETAIN";
constexpr std::uint32_t kRetainedFormat = 1;

}  // namespace

const RetainedData::Value* RetainedData::find(const bytecode::Retained& variable, const bytecode::Image& image) const {
    const auto found = std::ranges::lower_bound(values, variable.name, {}, &Value::name);
    const bool fits = found != values.end() && found->name == variable.name && found->signature == variable.signature &&
                      found->bytes.size() == variable.place.size &&
                      (!variable.boundToImage || application == image.identity);
    return fits ? &*found : nullptr;
}

std::vector<protocol::Assignment> RetainedData::valuesFor(const bytecode::Image& image) const {
    std::vector<protocol::Assignment> assignments;
    for (const bytecode::Retained& variable : image.retained) {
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

void RetainedData::keepOnly(const bytecode::Image& image) {
    if (application == image.identity) return;
    std::vector<Value> kept;
    for (const bytecode::Retained& variable : image.retained) {
        if (const Value* value = find(variable, image)) kept.push_back(*value);
    }
    values.clear();
    update(std::move(kept));
    application = image.identity;
}

void RetainedData::collect(const bytecode::Image& image, const std::function<Nanos()>& now, const Call& call) {
    keepOnly(image);
    for (std::uint32_t index = 0; index < image.cores.size(); ++index) {
        std::vector<Value> own;
        std::vector<scan::Range> places;
        for (const bytecode::Retained& each : image.retained) {
            if (each.core != index) continue;
            own.push_back({each.name, each.signature, protocol::Bytes(each.place.size)});
            places.push_back({index, each.place.offset, each.place.size, each.bit});
        }
        bool whole = false;
        const auto read = [&](const scan::Core& core) {
            whole = !core.report().fault;
            for (std::size_t i = 0; whole && i < own.size(); ++i) core.read(places[i], own[i].bytes);
            manualStarts = bytecode::load<std::uint32_t>(&core.variables()[bytecode::kManualStartsOffset]);
        };
        if (!own.empty() && call(index, read) && whole) update(std::move(own));
    }
    clock = now();  // last, or a retained timer could hold a later time, and run back after a restart
}

std::string RetainedData::encode() const {
    return makeCheckedFile(kRetainedKind, kRetainedFormat, protocol::FieldWriter::write(*this));
}

std::optional<RetainedData> RetainedData::decode(std::string_view file, Message* problem) {
    const auto fail = [&](Message why) {
        if (problem) *problem = std::move(why);
        return std::nullopt;
    };
    const auto [flaw, fields] = openCheckedFile(kRetainedKind, kRetainedFormat, file);
    if (flaw == CheckedFile::Flaw::OtherKind) return fail(msg("it does not hold retained data"));
    if (flaw == CheckedFile::Flaw::OtherFormat) return fail(msg("it was written by a newer version of Bumpless"));
    RetainedData data;
    if (flaw != CheckedFile::Flaw::None || !protocol::FieldReader::read(fields, data, fields.size()) ||
        data.clock < 0 || data.clock > INT64_MAX / 2 || !std::ranges::is_sorted(data.values, {}, &Value::name)) {
        return fail(msg("it is damaged"));
    }
    return data;
}

}  // namespace bumpless::state
