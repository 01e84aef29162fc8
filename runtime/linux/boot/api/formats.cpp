#include "runtime/linux/boot/api/formats.h"

#include <elf.h>

#include <array>
#include <cstring>
#include <fstream>

#include "runtime/core/bytecode/image.h"
#include "runtime/core/redundancy/heartbeat.h"
#include "runtime/linux/boot/api/messages.h"

namespace bumpless::boot {
namespace {

struct Embedded {
    char tag[24];
    Formats formats;
};

// Volatile, so that the compiler neither folds it away nor leaves a second copy of the tag.
const volatile Embedded kEmbedded{
    "Bumpless speaks formats",
    {bytecode::kOldestFormat, bytecode::kNewestFormat, redundancy::kVersion, protocol::kVersion, kUpgradeProtocol}};

}  // namespace

std::string formatsTag() {
    std::string tag;
    for (const char letter : kEmbedded.tag) tag += letter;
    return tag;
}

Formats ownFormats() {
    const volatile Formats& own = kEmbedded.formats;
    return {own.oldestImage, own.newestImage, own.state, own.protocol, own.upgrade};
}

std::optional<Formats> formatsIn(std::string_view executable) {
    const std::size_t at = executable.find(formatsTag());
    Embedded found{};
    if (at == std::string_view::npos || executable.size() - at < sizeof found) return std::nullopt;
    std::memcpy(&found, &executable[at], sizeof found);
    return found.formats;
}

std::optional<std::string> architectureOf(std::string_view executable) {
    if (executable.starts_with("#!")) return kAnyArchitecture;
    Elf32_Ehdr header{};  // the fields that matter here are the same for 64 bits
    if (!executable.starts_with(ELFMAG) || executable.size() < sizeof header) return std::nullopt;
    std::memcpy(&header, executable.data(), sizeof header);
    switch (header.e_machine) {
    case EM_X86_64: return "x86_64";
    case EM_386: return "i386";
    case EM_AARCH64: return "aarch64";
    case EM_ARM: return "arm";
    case EM_RISCV: return header.e_ident[EI_CLASS] == ELFCLASS64 ? "riscv64" : "riscv32";
    default: return "ELF machine " + std::to_string(header.e_machine);
    }
}

std::string ownArchitecture() {
    std::array<char, sizeof(Elf32_Ehdr)> header{};
    std::ifstream("/proc/self/exe", std::ios::binary).read(header.data(), header.size());
    return architectureOf({header.data(), header.size()}).value_or("unknown");
}

}  // namespace bumpless::boot
