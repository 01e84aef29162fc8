#include "monitor/historian/recorder/selection.h"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "monitor/client/running_image.h"
#include "runtime/core/message_error.h"
#include "runtime/core/protocol/fields.h"

namespace bumpless::trends {
namespace {

constexpr std::size_t kMostVariables = protocol::kMaxListItems;

void collect(const symbols::Symbols& symbols, const std::string& name, std::vector<symbols::Place>& places) {
    symbols::Place place = symbols::resolve(symbols, name);
    for (const std::string& part : partsOf(place, kMostVariables + 1)) {
        if (places.size() > kMostVariables) return;
        collect(symbols, part, places);
    }
    if (isRecordable(*place.type)) places.push_back(std::move(place));
}

}  // namespace

bool isRecordable(const symbols::Type& type) {
    return type.kind == symbols::Kind::Scalar || type.kind == symbols::Kind::Enumeration;
}

std::vector<std::string> partsOf(const symbols::Place& place, std::size_t limit) {
    const symbols::Type& type = *place.type;
    std::vector<std::string> names;
    for (const symbols::Variable& member : type.members) {
        if (names.size() < limit) names.push_back(place.name + "." + member.name);
    }
    if (type.kind != symbols::Kind::Array) return names;
    std::vector<std::int64_t> indices;
    for (const symbols::Bounds& bounds : type.bounds) indices.push_back(bounds.low);
    for (bool more = !indices.empty(); more && names.size() < limit;) {
        std::string name = place.name;
        for (const std::int64_t& index : indices)
            name += (&index == indices.data() ? "[" : ",") + std::to_string(index);
        names.push_back(name + "]");
        more = false;
        for (std::size_t i = indices.size(); !more && i-- > 0;) {
            more = indices[i] < type.bounds[i].high;
            indices[i] = more ? indices[i] + 1 : type.bounds[i].low;
        }
    }
    return names;
}

Program::Program(client::Client& client) {
    const bytecode::Image image = client::runningImage(client);
    identity = image.identity;
    symbols = symbols::decode(image.symbols);
    for (const bytecode::Core& core : image.cores) {
        Time fastest = kHour;
        for (const bytecode::Task& task : core.tasks) fastest = std::min(fastest, task.intervalNs / kMillisecond);
        scanPeriods.push_back(std::max<Time>(fastest, 1));
    }
}

Selection Program::select(std::span<const std::string> names, Time period) const {
    Selection selection;
    std::vector<symbols::Place> places;
    for (const std::string& name : names) {
        const std::size_t before = places.size();
        try {
            collect(symbols, name, places);
            if (places.size() == before) throw MessageError(msg("%1: text cannot be recorded", name));
            if (places.size() > kMostVariables) {
                throw MessageError(msg("%1: a recording has at most %2 variables", name, kMostVariables));
            }
        } catch (const std::runtime_error& error) {
            places.resize(before);
            selection.problems.emplace_back(messageOf(error));
        }
    }
    std::unordered_set<std::string> seen;
    std::erase_if(places, [&](const symbols::Place& place) { return !seen.insert(keyOf(place.name)).second; });

    // Columns keep the user's order, and the controller wants its ranges in that of the cores.
    Layout& layout = selection.layout;
    layout.columns.resize(places.size());
    std::vector<std::size_t> order(places.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return places[i].range.core; });
    Time fastest = kHour;
    for (const std::size_t i : order) {
        const symbols::Place& place = places[i];
        layout.columns[i] = {place.name, place.core->name, place.type->scalar,
                             static_cast<std::uint32_t>(layout.recordSize)};
        layout.recordSize += bytecode::sizeOf(place.type->scalar);
        selection.ranges.push_back(place.range);
        fastest = std::min(fastest, scanPeriods.at(place.range.core));
    }
    layout.period = period == kEveryScan ? fastest : period;
    return selection;
}

}  // namespace bumpless::trends
