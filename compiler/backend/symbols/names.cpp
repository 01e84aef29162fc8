#include "compiler/backend/symbols/names.h"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "compiler/syntax/source.h"
#include "runtime/core/bytecode/scalars.h"
#include "runtime/core/message_error.h"

namespace bumpless::symbols {
namespace {

const Variable* find(const std::vector<Variable>& variables, std::string_view name) {
    const auto found =
        std::ranges::find_if(variables, [&](const Variable& each) { return equalsIgnoringCase(each.name, name); });
    return found == variables.end() ? nullptr : &*found;
}

/// The variable at a direct address: a global, or one that a program declares.
const Variable* findLocated(const Core& core, std::string_view address) {
    const auto isThere = [&](const Variable& each) { return equalsIgnoringCase(each.location, address); };
    if (const auto found = std::ranges::find_if(core.variables, isThere); found != core.variables.end()) return &*found;
    for (const Type& type : core.types) {
        if (const auto found = std::ranges::find_if(type.members, isThere); found != type.members.end()) return &*found;
    }
    return nullptr;
}

const Type* bitType() {
    static const Type type{"BOOL", Kind::Scalar, 1, bytecode::Scalar::Bool, bytecode::Notation::Plain, 0, {}, {}, {}};
    return &type;
}

class Resolver {
public:
    struct Unread {};

    Resolver(const Symbols& symbols, const std::string& name, const Peek* peek = nullptr)
        : symbols_(symbols), rest_(name), peek_(peek) {
        place_.name = name;
    }

    Place resolve() {
        takePath();
        if (!atEnd()) fail(msg("expected '.' or '[' before '%1'", rest_));
        return place_;
    }

private:
    void takePath() {
        takeRoot(takeResource());
        while (!atEnd() && (rest_.front() == '.' || rest_.front() == '[')) take('.') ? takeMember() : takeIndices();
    }

    const std::vector<std::uint8_t>& valueAt(const protocol::Range& range) const {
        const std::vector<std::uint8_t>* bytes = (*peek_)(range);
        if (!bytes) throw Unread();
        return *bytes;
    }

    /// A number, or the value of a variable.
    std::int64_t takeTerm() {
        constexpr int kDeepest = 8;
        if (!peek_ || atEnd() || (!std::isalpha(std::uint8_t(rest_.front())) && rest_.front() != '_'))
            return takeNumber();
        Resolver inner(symbols_, place_.name, peek_);
        inner.rest_ = rest_;
        inner.depth_ = depth_ + 1;
        if (inner.depth_ > kDeepest) fail(msg("indices are nested deeper than the limit of %1", kDeepest));
        inner.takePath();
        const Type& type = *inner.place_.type;
        if ((type.kind != Kind::Scalar && type.kind != Kind::Enumeration) || type.scalar >= bytecode::Scalar::F32)
            fail(msg("expected a whole number before '%1'", rest_));
        rest_ = inner.rest_;
        return integerOf(type, valueAt(inner.place_.range));
    }

    std::int64_t takeIndex() {
        auto sum = std::uint64_t(takeTerm());
        while (peek_ && !atEnd() && (rest_.front() == '+' || rest_.front() == '-')) {
            const bool adds = take('+') || !take('-');
            const auto term = std::uint64_t(takeTerm());
            sum = adds ? sum + term : sum - term;
        }
        return std::int64_t(sum);
    }

    void follow(const InOut& inOut) {
        const Core& core = *place_.core;
        const auto address = bytecode::load<std::uint32_t>(
            valueAt({place_.range.core, place_.range.offset + inOut.offset, sizeof(std::uint32_t)}).data());
        const auto type = std::ranges::find(core.types, inOut.typeName, &Type::name);
        // A controller refuses a whole request if one of its ranges is outside the memory.
        const auto reachesPastIt = [&](const Variable& each) {
            return std::uint64_t{address} + type->size <= each.offset + core.types[each.type].size;
        };
        if (address == 0 || type == core.types.end() || std::ranges::none_of(core.variables, reachesPastIt))
            fail(msg("no call has passed a variable to %1", inOut.name));
        place_.type = &*type;
        place_.range = {place_.range.core, address, type->size};
    }

    [[noreturn]] void fail(const Message& cause) const { throw MessageError(msg("%1: %2", place_.name, cause)); }

    bool atEnd() {
        while (rest_.starts_with(' ')) rest_.remove_prefix(1);
        return rest_.empty();
    }

    bool take(char symbol) {
        if (atEnd() || rest_.front() != symbol) return false;
        rest_.remove_prefix(1);
        return true;
    }

    std::string takeWord() {
        if (atEnd()) fail(msg("a name is missing"));
        const std::string word(
            rest_.substr(0, rest_.starts_with('%') ? rest_.size() : rest_.find_first_of(peek_ ? ".[] ,+-" : ".[] ")));
        if (word.empty()) fail(msg("expected a name before '%1'", rest_));
        rest_.remove_prefix(word.size());
        return word;
    }

    std::int64_t takeNumber() {
        take('+');
        std::int64_t number = 0;
        const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
        if (error != std::errc()) fail(msg("expected a whole number before '%1'", rest_));
        rest_.remove_prefix(end - rest_.data());
        return number;
    }

    /// A resource may share its name with an instance, so it counts only if it has what follows.
    const Core* takeResource() {
        const std::string_view start = rest_;
        const std::string word = takeWord();
        const auto core =
            std::ranges::find_if(symbols_.cores, [&](const Core& each) { return equalsIgnoringCase(each.name, word); });
        if (core != symbols_.cores.end() && take('.')) {
            const std::string_view after = rest_;
            const bool hasNext = find(core->variables, takeWord()) != nullptr;
            rest_ = after;
            if (hasNext ||
                std::ranges::none_of(symbols_.cores, [&](const Core& each) { return find(each.variables, word); })) {
                return &*core;
            }
        }
        rest_ = start;
        return nullptr;
    }

    void takeRoot(const Core* resource) {
        const std::string word = takeWord();
        const Variable* root = nullptr;
        for (const Core& core : symbols_.cores) {
            if (resource && resource != &core) continue;
            const Variable* variable = word.starts_with('%') ? findLocated(core, word) : find(core.variables, word);
            if (!variable) variable = find(core.hidden, word);
            if (!variable || (root && variable->readCopy)) continue;
            if (root && !root->readCopy) {
                if (root->constant && variable->constant) continue;
                fail(msg("both %1 and %2 have it; put the resource in front, as in %2.%3", place_.core->name, core.name,
                         place_.name));
            }
            root = variable;
            place_.core = &core;
        }
        if (!root) {
            fail(resource ? msg("%1 has no global or program instance '%2'", resource->name, word)
                          : msg("the application has no global or program instance '%1'", word));
        }
        place_.range.core = static_cast<std::uint32_t>(place_.core - symbols_.cores.data());
        enter(*root);
    }

    void enter(const Variable& variable) {
        place_.type = &place_.core->types[variable.type];
        place_.range.offset = (variable.location.empty() ? place_.range.offset : 0) + variable.offset;
        place_.range.size = place_.type->size;
        place_.range.bit = variable.bit;
        place_.constant |= variable.constant;
        if (!variable.location.empty()) place_.location = variable.location;
    }

    void takeMember() {
        const Type& type = *place_.type;
        const bool hasBits = type.kind == Kind::Scalar && type.notation == bytecode::Notation::Plain &&
                             type.scalar != bytecode::Scalar::Bool && type.scalar < bytecode::Scalar::F32;
        if (hasBits && !atEnd() && std::isdigit(static_cast<unsigned char>(rest_.front()))) {
            const std::int64_t bit = takeNumber();
            if (bit >= type.size * 8) fail(msg("%1 has no bit %2", type.name, bit));
            place_.type = bitType();
            place_.range = {place_.range.core, place_.range.offset + std::uint32_t(bit / 8), 1, std::uint8_t(bit % 8)};
            return;
        }
        const std::string word = takeWord();
        const Variable* member = type.kind == Kind::Structure ? find(type.members, word) : nullptr;
        if (!member) member = find(type.hidden, word);
        for (const InOut& inOut : type.inOuts)
            if (peek_ && equalsIgnoringCase(inOut.name, word)) return follow(inOut);
        if (!member) fail(msg("%1 has no member '%2'", type.name, word));
        enter(*member);
    }

    void takeIndices() {
        take('[');
        const Type& type = *place_.type;
        if (type.kind != Kind::Array) fail(msg("%1 is not an array", type.name));
        const Message wrongCount = type.bounds.size() == 1
                                       ? msg("%1 takes %2 index between [ and ]", type.name, type.bounds.size())
                                       : msg("%1 takes %2 indices between [ and ]", type.name, type.bounds.size());
        std::int64_t position = 0;
        for (const Bounds& bounds : type.bounds) {
            if (&bounds != type.bounds.data() && !take(',')) fail(wrongCount);
            const std::int64_t index = takeIndex();
            if (index < bounds.low || index > bounds.high) {
                fail(msg("index %1 is outside %2..%3", index, bounds.low, bounds.high));
            }
            position = position * (bounds.high - bounds.low + 1) + (index - bounds.low);
        }
        if (!take(']')) fail(wrongCount);
        place_.type = &place_.core->types[type.element];
        place_.range.size = place_.type->size;
        place_.range.offset += static_cast<std::uint32_t>(position) * place_.type->size;
    }

    const Symbols& symbols_;
    std::string_view rest_;
    const Peek* peek_;
    int depth_ = 0;
    Place place_;
};

}  // namespace

Place resolve(const Symbols& symbols, const std::string& name) { return Resolver(symbols, name).resolve(); }

std::optional<Place> resolveLive(const Symbols& symbols, const std::string& name, const Peek& peek) {
    try {
        return Resolver(symbols, name, &peek).resolve();
    } catch (const Resolver::Unread&) {
        return std::nullopt;
    }
}

}  // namespace bumpless::symbols
