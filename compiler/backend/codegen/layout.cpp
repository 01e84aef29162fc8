#include "compiler/backend/codegen/layout.h"

#include <algorithm>

#include "compiler/backend/limit_error.h"
#include "compiler/semantics/limits.h"

namespace bumpless::codegen {
namespace {

using sem::kMaxDataSize;
static_assert(kMaxDataSize <= bytecode::kMaxMemorySize / 2);
constexpr std::uint32_t kBlockAlignment = 8;

/// `core` is empty for the shared memory.
std::uint32_t reserve(std::vector<std::uint8_t>& memory, std::uint64_t size, std::uint32_t alignment,
                      std::string_view core) {
    const std::uint64_t offset = (memory.size() + alignment - 1) / alignment * alignment;
    if (offset + size > kMaxDataSize) {
        throw LimitError(core.empty()
                             ? msg("The shared memory needs more than the limit of %1 MiB of data", kMaxDataSize >> 20)
                             : msg("%1 needs more than the limit of %2 MiB of data", core, kMaxDataSize >> 20));
    }
    memory.resize(offset + size);
    return std::uint32_t(offset);
}

std::vector<Sector> packSectors(const sem::Model& model, std::vector<std::uint8_t>& shared) {
    std::vector<Sector> sectors;
    for (const sem::SharedVariable& variable : model.shared) {
        auto sector = std::ranges::find_if(
            sectors, [&](const Sector& s) { return s.writer == variable.writer && s.readers == variable.readers; });
        if (sector == sectors.end()) sector = sectors.insert(sector, {variable.writer, variable.readers, {}, {}});
        sector->entries.push_back({variable.variable, 0});
    }
    for (Sector& sector : sectors) {
        // With the widest first, there is no padding.
        std::ranges::stable_sort(sector.entries, std::greater(),
                                 [](auto& entry) { return entry.variable->type->alignment; });
        sector.shared.offset = reserve(shared, 0, kBlockAlignment, {});
        std::unordered_map<const sem::Variable*, const sem::Variable*> declarations;
        for (const sem::Global& global : model.cores[sector.writer].globals)
            declarations[global.variable] = global.declaration;
        for (Sector::Entry& entry : sector.entries) {
            const sem::Type* type = entry.variable->type;
            const std::uint32_t offset = reserve(shared, type->size, type->alignment, {});
            entry.offset = offset - sector.shared.offset;
            std::ranges::copy(declarations.at(entry.variable)->initial, shared.begin() + offset);
        }
        sector.shared.size = std::uint32_t(shared.size()) - sector.shared.offset;
    }
    return sectors;
}

class CorePlacer {
public:
    explicit CorePlacer(const sem::Core& core) : core_(core) { result_.initial.resize(bytecode::kSystemSize); }

    CoreLayout place(const Layout& layout, std::size_t index) {
        placeSectors(layout, index);
        result_.inputs = placeArea('I');
        result_.outputs = placeArea('Q');
        result_.markers = placeArea('M');
        for (const sem::Global& global : core_.globals) {
            if (result_.addresses.contains(global.variable)) continue;
            result_.addresses[global.variable] = {add(*global.declaration->type, global.declaration->initial), {}};
        }
        for (const sem::Task& task : core_.tasks) {
            for (const sem::Instance& instance : task.instances) {
                // A program that other code names has its place among the globals.
                const auto named = result_.addresses.find(instance.variable);
                const std::uint32_t offset =
                    named == result_.addresses.end() ? add(*instance.program->type, {}) : named->second.offset;
                std::ranges::copy(instance.initial, result_.initial.begin() + offset);
                result_.instances[&instance] = offset;
                if (instance.variable) result_.addresses[instance.variable] = {offset, {}};
            }
        }
        for (const sem::Pou* pou : core_.pous) {
            if (pou->kind == sem::PouKind::Function) result_.frames[pou] = add(*pou->type, {});
        }
        return std::move(result_);
    }

private:
    std::uint32_t add(const sem::Type& type, const std::vector<std::uint8_t>& initial) {
        const std::uint32_t offset = reserve(result_.initial, type.size, type.alignment, core_.name);
        std::ranges::copy(initial, result_.initial.begin() + offset);
        return offset;
    }

    void placeSectors(const Layout& layout, std::size_t index) {
        for (const Sector& sector : layout.sectors) {
            auto& copy = result_.sectors.emplace_back();
            if (sector.writer != index && std::ranges::count(sector.readers, index) == 0) continue;
            copy = reserve(result_.initial, sector.shared.size, kBlockAlignment, core_.name);
            std::copy_n(layout.shared.begin() + sector.shared.offset, sector.shared.size,
                        result_.initial.begin() + *copy);
            for (const Sector::Entry& entry : sector.entries)
                result_.addresses[entry.variable] = {*copy + entry.offset, {}};
        }
    }

    /// A located variable lives at its address, even if it is shared: the exchange then copies it to or from its
    /// sector.
    bytecode::Range placeArea(char area) {
        std::vector<sem::Global> located;
        const auto consider = [&](const sem::Global& global) {
            if (global.declaration->location && global.declaration->location->area == area) located.push_back(global);
        };
        std::ranges::for_each(core_.globals, consider);
        for (const sem::Pou* pou : core_.pous) {
            for (const sem::Variable* variable : pou->variables) consider({variable, variable, {}});
        }
        std::uint64_t size = 0;
        for (const sem::Global& global : located) {
            size = std::max(size, std::uint64_t(global.declaration->location->byte) + global.declaration->type->size);
        }
        const std::uint32_t start = reserve(result_.initial, size, kBlockAlignment, core_.name);
        for (const sem::Global& global : located) {
            const sem::Variable& declaration = *global.declaration;
            const Address address{start + declaration.location->byte, declaration.location->bit};
            result_.addresses[global.variable] = address;
            for (std::size_t i = 0; i < declaration.initial.size(); ++i) {
                result_.initial[address.offset + i] |= declaration.initial[i] << address.bit.value_or(0);
            }
        }
        return {start, std::uint32_t(size)};
    }

    const sem::Core& core_;
    CoreLayout result_;
};

}  // namespace

Layout layOut(const sem::Model& model) {
    Layout layout;
    layout.sectors = packSectors(model, layout.shared);
    for (std::size_t i = 0; i < model.cores.size(); ++i)
        layout.cores.push_back(CorePlacer(model.cores[i]).place(layout, i));
    return layout;
}

}  // namespace bumpless::codegen
