#include "compiler/backend/change/shapes.h"

#include <algorithm>
#include <cctype>

#include "runtime/core/bytecode/image.h"

namespace bumpless::change {

using symbols::Variable;

namespace {

std::vector<const Variable*> join(const std::vector<Variable>& shown, const std::vector<Variable>& hidden) {
    std::vector<const Variable*> all;
    for (const auto* list : {&shown, &hidden}) {
        for (const Variable& variable : *list) all.push_back(&variable);
    }
    return all;
}

}  // namespace

std::vector<const Variable*> partsOf(const symbols::Type& type) { return join(type.members, type.hidden); }

std::vector<const Variable*> partsOf(const symbols::Core& core) { return join(core.variables, core.hidden); }

std::vector<Shape> shapesOf(const symbols::Core& core) {
    std::vector<Shape> shapes;
    for (const symbols::Type& type : core.types) {
        Shape shape;
        std::string text = capitals(type.name);
        const auto note = [&](auto... numbers) { ((text += " " + std::to_string(numbers)), ...); };
        const auto include = [&](const Shape& part) {
            note(part.signature);
            shape.hasPointer |= part.hasPointer;
            shape.hasTransient |= part.hasTransient;
            shape.hasLocated |= part.hasLocated;
            shape.hasRetained |= part.hasRetained;
        };
        note(int(type.kind), type.size, int(type.scalar), int(type.notation), type.pointeeSize.value_or(0));
        shape.hasPointer = type.pointeeSize.has_value();
        for (const symbols::Bounds& bounds : type.bounds) note(bounds.low, bounds.high);
        for (const symbols::Enumerator& each : type.enumerators) {
            text += " " + capitals(each.name);
            note(each.value);
        }
        if (type.kind == symbols::Kind::Array) include(shapes[type.element]);
        for (const Variable* member : partsOf(type)) {
            text += " " + capitals(member->name);
            note(member->location.empty() ? member->offset : UINT32_MAX);
            include(shapes[member->type]);
            shape.hasTransient |= member->transient;
            shape.hasLocated |= !member->location.empty();
            shape.hasRetained |= member->retain;
        }
        shape.signature = bytecode::checksum({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
        shapes.push_back(shape);
    }
    return shapes;
}

std::string indexText(const symbols::Type& array, std::uint32_t position) {
    std::string text = "]";
    for (auto bounds = array.bounds.rbegin(); bounds != array.bounds.rend(); ++bounds) {
        const std::int64_t count = bounds->high - bounds->low + 1;
        text = (bounds + 1 == array.bounds.rend() ? "[" : ",") + std::to_string(bounds->low + position % count) + text;
        position /= count;
    }
    return text;
}

std::string capitals(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
    return text;
}

}  // namespace bumpless::change
