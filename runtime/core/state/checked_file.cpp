#include "runtime/core/state/checked_file.h"

#include "runtime/core/bytecode/image.h"
#include "runtime/core/bytecode/scalars.h"

namespace bumpless::state {
namespace {

constexpr std::size_t kFormatAt = 8, kChecksumAt = 12, kFieldsAt = 20;

}  // namespace

std::string makeCheckedFile(std::string_view kind, std::uint32_t format, const protocol::Bytes& fields) {
    std::string file(kind);
    file.resize(kFieldsAt);
    auto* head = reinterpret_cast<std::uint8_t*>(file.data());
    bytecode::store(head + kFormatAt, format);
    bytecode::store(head + kChecksumAt, bytecode::checksum(fields));
    file.append(reinterpret_cast<const char*>(fields.data()), fields.size());
    return file;
}

CheckedFile openCheckedFile(std::string_view kind, std::uint32_t format, std::string_view file) {
    const std::span bytes(reinterpret_cast<const std::uint8_t*>(file.data()), file.size());
    if (file.size() < kFieldsAt || !file.starts_with(kind)) return {CheckedFile::Flaw::OtherKind};
    if (bytecode::load<std::uint32_t>(&bytes[kFormatAt]) != format) return {CheckedFile::Flaw::OtherFormat};
    const auto fields = bytes.subspan(kFieldsAt);
    if (bytecode::load<std::uint64_t>(&bytes[kChecksumAt]) != bytecode::checksum(fields))
        return {CheckedFile::Flaw::Damaged};
    return {CheckedFile::Flaw::None, fields};
}

}  // namespace bumpless::state
