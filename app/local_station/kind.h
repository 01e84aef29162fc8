#pragma once

#include <cstddef>
#include <string_view>

namespace bumpless::station {

enum class Kind { Single, Pair, Mcu, Vm, VmPair };

struct KindInfo {
    Kind kind;
    std::string_view name;  ///< After --kind, and in station.json.
    std::size_t units;
};

inline constexpr KindInfo kKinds[] = {{Kind::Single, "single", 1},
                                      {Kind::Pair, "pair", 2},
                                      {Kind::Mcu, "mcu", 1},
                                      {Kind::Vm, "vm", 1},
                                      {Kind::VmPair, "vm-pair", 2}};

constexpr const KindInfo& infoOf(Kind kind) { return kKinds[std::size_t(kind)]; }

/// Null for an unknown name.
constexpr const KindInfo* findKind(std::string_view name) {
    for (const KindInfo& info : kKinds) {
        if (info.name == name) return &info;
    }
    return nullptr;
}

}  // namespace bumpless::station
