#include "upgrade/procedure/difference.h"

#include "compiler/backend/symbols/symbols.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::upgrade {
namespace {

/// Names the number or text that holds one byte of a core's memory.
class Finder {
public:
    Finder(const symbols::Core& core, std::uint32_t byte, std::uint8_t differingBits)
        : core_(core), byte_(byte), differingBits_(differingBits) {}

    std::optional<std::string> among(const std::vector<symbols::Variable>& variables, const std::string& owner,
                                     std::uint32_t base) const {
        for (const symbols::Variable& variable : variables) {
            const std::uint32_t offset = variable.location.empty() ? base + variable.offset : variable.offset;
            if (auto found = within(core_.types.at(variable.type), owner + "." + variable.name, offset, variable.bit))
                return found;
        }
        return std::nullopt;
    }

private:
    std::optional<std::string> within(const symbols::Type& type, std::string name, std::uint32_t offset,
                                      std::optional<std::uint8_t> bit) const {
        // A structure's located members lie outside it.
        if (type.kind == symbols::Kind::Structure) {
            auto found = among(type.members, name, offset);
            return found ? found : among(type.hidden, name, offset);
        }
        if (byte_ < offset || byte_ - offset >= type.size || (bit && (differingBits_ >> *bit & 1) == 0))
            return std::nullopt;
        if (type.kind != symbols::Kind::Array) return name;
        const symbols::Type& element = core_.types.at(type.element);
        const std::uint32_t position = (byte_ - offset) / element.size;
        std::string indices;
        std::int64_t rest = position;
        for (auto bounds = type.bounds.rbegin(); bounds != type.bounds.rend(); ++bounds) {
            const std::int64_t count = bounds->high - bounds->low + 1;
            indices = std::to_string(bounds->low + rest % count) + (indices.empty() ? "" : ",") + indices;
            rest /= count;
        }
        return within(element, name + "[" + indices + "]", offset + position * element.size, {});
    }

    const symbols::Core& core_;
    std::uint32_t byte_;
    std::uint8_t differingBits_;  // so that the right one of eight located BOOLs is named
};

}  // namespace

Message explain(const std::string& version, const protocol::ShadowRun& run, std::span<const std::uint8_t> imageFile) {
    if (!run.difference) return msg("version %1 faults where the active unit does not: %2", version, run.fault);
    const auto& [place, active, standby] = *run.difference;
    Message error;
    const auto image = bytecode::loadImage(imageFile, error);
    const symbols::Symbols symbols = image ? symbols::decode(image->symbols) : symbols::Symbols{};
    if (place.core >= symbols.cores.size() || active.empty() || standby.empty())
        return msg("version %1 computes other results", version);
    const symbols::Core& core = symbols.cores[place.core];
    const Finder finder(core, place.offset, active[0] ^ standby[0]);
    auto variable = finder.among(core.variables, core.name, 0);
    if (!variable) variable = finder.among(core.hidden, core.name, 0);
    if (variable) return msg("version %1 computes another value for %2", version, *variable);
    return msg("version %1 computes another value for byte %2 of %3", version, place.offset, core.name);
}

}  // namespace bumpless::upgrade
