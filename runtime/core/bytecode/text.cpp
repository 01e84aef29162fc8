#include "runtime/core/bytecode/text.h"

#include <algorithm>

#include "runtime/core/bytecode/literals.h"
#include "runtime/core/bytecode/scalars.h"

namespace bumpless::bytecode {
namespace {

/// Characters of one or two bytes.
struct Text {
    const std::uint8_t* data;
    std::int64_t length;
    std::uint32_t width;

    std::uint16_t operator[](std::int64_t i) const { return width == 1 ? data[i] : load<std::uint16_t>(data + 2 * i); }
    Text part(std::int64_t from, std::int64_t count) const {
        from = std::clamp<std::int64_t>(from, 0, length);
        return {data + from * width, std::clamp<std::int64_t>(count, 0, length - from), width};
    }
};

/// Writes the parts one after another, cut to `capacity` and terminated. What a byte cannot hold becomes '?'.
void join(std::uint8_t* destination, std::int64_t capacity, std::uint32_t width, std::initializer_list<Text> parts) {
    for (const Text& whole : parts) {
        const Text part = whole.part(0, capacity);
        if (part.width == width) {
            std::memmove(destination, part.data, part.length * width);
        } else {
            for (std::int64_t i = 0; i < part.length; ++i) {
                const std::uint16_t character = width == 1 && part[i] > 0xFF ? '?' : part[i];
                std::memcpy(destination + i * width, &character, width);
            }
        }
        destination += part.length * width;
        capacity -= part.length;
    }
    std::memset(destination, 0, width);
}

std::int32_t compare(const Text& a, const Text& b) {
    for (std::int64_t i = 0; i < a.length && i < b.length; ++i) {
        if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
    }
    return int(a.length > b.length) - int(a.length < b.length);
}

std::int32_t find(const Text& text, const Text& sought) {
    for (std::int64_t i = 0; sought.length > 0 && i + sought.length <= text.length; ++i) {
        if (compare(text.part(i, sought.length), sought) == 0) return std::int32_t(i + 1);
    }
    return 0;
}

}  // namespace

void runTextInstruction(const std::uint32_t* instruction, std::uint8_t* memory, std::uint8_t* instance) {
    const Head head = Head::decode(*instruction);
    const auto at = [&](int word) { return slotAt(instruction[word], memory, instance); };
    const auto number = [&](int word) -> std::int64_t { return load<std::int32_t>(at(word)); };
    const auto textOf = [&](int word, Scalar character) {
        Text result{at(word), 0, sizeOf(character)};
        if (result.width == 1) {
            const auto* zero = static_cast<const std::uint8_t*>(std::memchr(result.data, 0, instruction[word + 1]));
            result.length = zero ? zero - result.data : instruction[word + 1];
        }
        while (result.length < instruction[word + 1] && result[result.length] != 0) ++result.length;
        return result;
    };
    const auto text = [&](int word) { return textOf(word, head.type); };
    const auto give = [&](std::initializer_list<Text> parts) { join(at(1), instruction[2], sizeOf(head.type), parts); };

    switch (head.op) {
    case Op::TextMove: return give({textOf(3, Scalar(head.detail))});
    case Op::TextCompare: return store(at(1), compare(text(2), text(4)));
    case Op::TextLength: return store(at(1), std::int32_t(text(2).length));
    case Op::TextFind: return store(at(1), find(text(2), text(4)));
    case Op::TextMid: return give({text(3).part(number(6) - 1, number(6) < 1 ? 0 : number(5))});
    case Op::TextRight: {
        const Text whole = text(3);
        return give({whole.part(whole.length - number(5), number(5))});
    }
    case Op::TextReplace: {
        const Text whole = text(3);
        const Text before = whole.part(0, number(8) - 1);
        return give({before, text(5), whole.part(before.length + std::max<std::int64_t>(number(7), 0), whole.length)});
    }
    case Op::Format: {
        LiteralBuffer buffer;
        const std::string_view literal = formatLiteral(at(3), head.type, Notation(head.detail), buffer);
        return join(at(1), instruction[2], 1,
                    {{reinterpret_cast<const std::uint8_t*>(literal.data()), std::int64_t(literal.size()), 1}});
    }
    case Op::Parse: {
        const Text source = textOf(2, Scalar::U8);
        const std::string_view literal(reinterpret_cast<const char*>(source.data), source.length);
        if (!parseLiteral(literal, head.type, Notation(head.detail), at(1))) std::memset(at(1), 0, sizeOf(head.type));
        return;
    }
    default: return;
    }
}

}  // namespace bumpless::bytecode
