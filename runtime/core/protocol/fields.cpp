#include "runtime/core/protocol/fields.h"

#include "runtime/core/protocol/message_parts.h"

namespace bumpless::protocol {
namespace {

struct PartList {
    std::vector<std::string> parts;
};

void describe(auto& visit, PartList& list) { visit(1, list.parts); }

void appendNumber(std::vector<std::uint8_t>& out, std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) out.push_back(static_cast<std::uint8_t>(number | 0x80));
    out.push_back(static_cast<std::uint8_t>(number));
}

std::optional<std::uint64_t> takeNumber(std::span<const std::uint8_t>& in) {
    std::uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && !in.empty(); shift += 7) {
        const std::uint64_t byte = in.front();
        in = in.subspan(1);
        if (shift == 63 && byte > 1) break;
        number |= (byte & 0x7F) << shift;
        if (byte < 0x80) return number;
    }
    return std::nullopt;
}

}  // namespace

void appendField(std::vector<std::uint8_t>& out, const Field& field) {
    appendNumber(out, field.tag * 2 + (field.isBlob ? 1 : 0));
    appendNumber(out, field.isBlob ? field.blob.size() : field.number);
    out.insert(out.end(), field.blob.begin(), field.blob.end());
}

std::optional<Field> takeField(std::span<const std::uint8_t>& in) {
    const auto key = takeNumber(in);
    const auto number = takeNumber(in);
    if (!key || !number) return std::nullopt;
    if (*key % 2 == 0) return Field{*key / 2, false, *number, {}};
    if (*number > in.size()) return std::nullopt;
    const Field field{*key / 2, true, 0, in.first(*number)};
    in = in.subspan(*number);
    return field;
}

void FieldWriter::operator()(std::uint64_t englishTag, const Message& message, std::uint64_t partsTag) {
    (*this)(englishTag, message.english());
    if (const PartList list{partsOf(message)}; !list.parts.empty()) (*this)(partsTag, list);
}

void FieldReader::operator()(std::uint64_t englishTag, Message& message, std::uint64_t partsTag) {
    if (field_.tag == englishTag) {
        std::string english;
        valid_ = assign(english);
        message = fromParts(std::move(english), {});
    } else if (field_.tag == partsTag && message.format() == message.english()) {
        // Parts that cannot be used cost only the translation.
        PartList list;
        message = read(field_.blob, list, kMaxMessageParts) && !list.parts.empty()
                      ? fromParts(message.english(), list.parts)
                      : Message::verbatim(message.english());
    }
}

}  // namespace bumpless::protocol
