#include "runtime/linux/controller/requests/operator_writes.h"

#include <algorithm>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {
namespace {

using protocol::Bytes;
using symbols::Kind;

constexpr std::size_t kMostValues = 256;

bool isValueOf(const symbols::Type& type, const Bytes& value) {
    if (value.size() != type.size) return false;
    switch (type.kind) {
    case Kind::Character: return true;
    case Kind::String:
        return std::ranges::all_of(std::span(value).last(bytecode::sizeOf(type.scalar)), std::logical_not());
    case Kind::Enumeration:
        return std::ranges::count(type.enumerators, integerOf(type, value), &symbols::Enumerator::value) > 0;
    case Kind::Scalar:
        if (type.scalar == bytecode::Scalar::Bool) return value[0] <= 1;
        if (type.scalar == bytecode::Scalar::F32) return std::isfinite(bytecode::load<float>(value.data()));
        if (type.scalar == bytecode::Scalar::F64) return std::isfinite(bytecode::load<double>(value.data()));
        return std::ranges::all_of(type.bounds, [&](const symbols::Bounds& bounds) {
            return integerOf(type, value) >= bounds.low && integerOf(type, value) <= bounds.high;
        });
    default: return false;
    }
}

/// False if either is NaN.
bool isAtMost(const symbols::Type& type, const Bytes& one, const Bytes& other) {
    bool result = false;
    bytecode::withType(type.scalar,
                       [&]<class T>(T) { result = bytecode::load<T>(one.data()) <= bytecode::load<T>(other.data()); });
    return result;
}

/// What keeps an operator from giving the variable that value; empty if nothing does.
Message obstacle(const symbols::Core& core, const Variables::Match& match, const protocol::Assignment& wanted,
                 const ReadValue& read) {
    const symbols::Type& type = *match.type;
    if (!isValueOf(type, wanted.value)) return msg("that is not a value of %1", match.name);
    if (type.kind != Kind::Scalar) return {};

    const auto valueOf = [&](const std::optional<symbols::OperatorMark::Limit>& limit) -> std::optional<Bytes> {
        if (!limit) return std::nullopt;
        Bytes value(type.size);
        if (limit->variable.empty()) {
            bytecode::withType(type.scalar,
                               [&]<class T>(T) { bytecode::store(value.data(), bytecode::convert<T>(limit->value)); });
            return value;
        }
        const auto named = std::ranges::find(match.beside, limit->variable, &symbols::Variable::name);
        if (named == match.beside.end()) {
            throw Refusal(msg("%1, a limit of %2, is not in its core", limit->variable, match.name),
                          Refusal::Code::Forbidden);
        }
        return read({wanted.range.core, (named->location.empty() ? match.base : 0) + named->offset, type.size});
    };
    const std::optional<Bytes> low = valueOf(match.mark->low), high = valueOf(match.mark->high);
    if (match.mark->ifSet && low && high && isAtMost(type, *high, *low)) return {};
    if ((!low || isAtMost(type, *low, wanted.value)) && (!high || isAtMost(type, wanted.value, *high))) return {};
    const auto text = [&](const std::optional<Bytes>& limit) { return symbols::format(core, type, *limit); };
    return low && high ? msg("an operator may set %1 from %2 to %3", match.name, text(low), text(high))
           : low       ? msg("an operator may set %1 to %2 or more", match.name, text(low))
                       : msg("an operator may set %1 to %2 or less", match.name, text(high));
}

}  // namespace

void checkOperatorWrites(const Variables& variables, std::span<const protocol::Assignment> values,
                         const ReadValue& read) {
    const auto forbid = [](const Message& cause) { throw Refusal(cause, Refusal::Code::Forbidden); };
    if (values.size() > kMostValues) forbid(msg("an operator may write at most %1 variables at once", kMostValues));
    for (const protocol::Assignment& wanted : values) {
        bool marked = false;
        // Where one place has several marked names, the limits of each hold.
        for (const Variables::Match& match : variables.at(wanted.range)) {
            if (match.mark == nullptr || match.type->kind >= Kind::Array) continue;
            marked = true;
            const Message cause = obstacle(variables.core(wanted.range.core), match, wanted, read);
            if (!cause.empty()) forbid(cause);
        }
        if (!marked)
            forbid(msg("%1 is not marked for operators to write", variables.describe({0, {wanted.range}, {}})));
    }
}

}  // namespace bumpless::controller
