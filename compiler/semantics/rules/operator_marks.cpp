#include "compiler/semantics/rules/operator_marks.h"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>
#include <cstring>
#include <unordered_map>

#include "runtime/core/bytecode/literals.h"

namespace bumpless::sem {
namespace {

using symbols::OperatorMark;
using Limit = OperatorMark::Limit;
using Variables = std::vector<const Variable*>;

constexpr Phrase kForms =
    phrase("Write limits as '0..100', 'T#1s..', 'Low..High' or 'Low..High if set'; or 'no' to lock it");

const Type* valueType(const Type* type) {
    while (type->kind == TypeKind::Array) type = type->element;
    return type->kind == TypeKind::Subrange ? type->element : type;
}

std::string_view trimmed(std::string_view text) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    return text;
}

bool isName(std::string_view text) {
    return std::isdigit(static_cast<unsigned char>(text[0])) == 0 &&
           std::ranges::all_of(text, [](unsigned char each) { return std::isalnum(each) != 0 || each == '_'; });
}

template <class Stored>
std::optional<double> parseAs(std::string_view text, bytecode::Scalar scalar,
                              bytecode::Notation notation = bytecode::Notation::Plain) {
    Stored value{};
    if (!bytecode::parseLiteral(text, scalar, notation, reinterpret_cast<std::uint8_t*>(&value))) return std::nullopt;
    return std::isfinite(double(value)) ? std::optional(double(value)) : std::nullopt;
}

std::optional<double> parseLimit(std::string_view text, const Type* type) {
    if (isReal(type)) return parseAs<double>(text, bytecode::Scalar::F64);
    if (isInteger(type)) return parseAs<std::int64_t>(text, bytecode::Scalar::I64);
    return parseAs<std::int64_t>(
        text, bytecode::Scalar::I64,
        type->kind == TypeKind::Time ? bytecode::Notation::Time : bytecode::Notation::LongTime);
}

/// These give what is wrong, if anything is.
Message readLimits(std::string_view text, const Type* type, OperatorMark& mark) {
    constexpr std::string_view kIfSet = " if set";
    mark.ifSet = text.ends_with(kIfSet);
    if (mark.ifSet) text.remove_suffix(kIfSet.size());
    const std::size_t dots = text.find("..");
    if (dots == std::string_view::npos) return msg("its limits are not LOW..HIGH");
    if (!isNumber(type) && !isDuration(type)) return msg("only numbers and durations can have limits");
    for (const auto& [limit, word] :
         {std::pair{&mark.low, trimmed(text.substr(0, dots))}, {&mark.high, trimmed(text.substr(dots + 2))}}) {
        if (word.empty()) continue;
        const std::optional<double> value = isName(word) ? 0 : parseLimit(word, type);
        if (!value) return msg("its limit %1 is not a value of type %2", word, type);
        *limit = Limit{*value, std::string(isName(word) ? word : "")};
    }
    return mark.ifSet && !(mark.low && mark.high) ? msg("'if set' needs both limits") : Message();
}

Message readMark(std::string_view text, const Variable& variable, OperatorMark& mark) {
    const Type* type = valueType(variable.type);
    mark.locked = equalsIgnoringCase(text, "no");
    if (mark.locked || isError(type)) return {};
    if (variable.constant && variable.section != Section::Input) return msg("it is a constant");
    if (variable.section == Section::Temp || variable.section == Section::InOut)
        return msg("it keeps no value of its own");
    if (type->kind == TypeKind::Pointer) return msg("it holds an address");
    if (isAggregate(type)) return msg("it is of type %1, whose members have to be marked one by one", type);
    return text.empty() ? Message() : readLimits(text, type, mark);
}

void report(Builder& builder, const Variable& variable, const Message& problem) {
    builder.error(Code::OperatorInvalid, variable.span,
                  msg("%1 is marked for operators, but %2", inQuotes(variable.name), problem), kForms);
}

double valueOf(const Variable& constant) {
    const Type* type = underlying(constant.type);
    std::uint64_t bits = 0;
    if (!constant.initial.empty()) std::memcpy(&bits, constant.initial.data(), type->size);
    if (type->kind == TypeKind::Real) return std::bit_cast<float>(std::uint32_t(bits));
    if (type->kind == TypeKind::Lreal) return std::bit_cast<double>(bits);
    const unsigned unused = 64 - 8 * type->size;
    return isSigned(type) ? double(std::int64_t(bits << unused) >> unused) : double(bits);
}

const Variable* find(const Variables& variables, const std::string& name) {
    const auto found =
        std::ranges::find_if(variables, [&](const Variable* each) { return equalsIgnoringCase(each->name, name); });
    return found == variables.end() ? nullptr : *found;
}

Message resolveLimit(Limit& limit, const Variable& marked, const Variables& beside, Model& model) {
    const Type* type = valueType(marked.type);
    const Variable* neighbour = find(beside, limit.variable);
    const Variable* named = neighbour ? neighbour : find(model.globals, limit.variable);

    const bool fixed = named && named->constant && named->section != Section::Input;
    if (!neighbour && !fixed)
        return msg("its limit %1 is neither declared beside it nor a global constant", inQuotes(limit.variable));
    model.operatorLimits.push_back({marked.operatorAttribute, named->span});
    const Type* own = named->type->kind == TypeKind::Subrange ? named->type->element : named->type;
    if (isError(own)) return {};
    if (own->kind != type->kind && !(fixed && isNumber(type) && (isInteger(own) || (isReal(own) && isReal(type)))))
        return msg("its limit %1 is not of type %2", inQuotes(limit.variable), type);
    if (!fixed && (named->section == Section::Temp || named->section == Section::InOut))
        return msg("its limit %1 keeps no value of its own", inQuotes(limit.variable));
    limit = fixed ? Limit{valueOf(*named)} : Limit{0, named->name};
    return {};
}

Message resolveLimits(Variable& variable, const Variables& beside, Model& model) {
    auto& [locked, low, high, ifSet] = *variable.operatorMark;
    for (std::optional<Limit>* limit : {&low, &high}) {
        if (!*limit || (*limit)->variable.empty()) continue;
        const Message problem = resolveLimit(**limit, variable, beside, model);
        if (!problem.empty()) return problem;
    }
    const bool fixed = low && high && low->variable.empty() && high->variable.empty();
    return fixed && !ifSet && low->value > high->value ? msg("its low limit is above its high limit") : Message();
}

}  // namespace

void markForOperator(Builder& builder, Variable& variable, const ast::Declaration& declaration) {
    for (const ast::Attribute& attribute : declaration.attributes) {
        if (!equalsIgnoringCase(attribute.name, "operator")) continue;
        OperatorMark mark;
        if (variable.operatorMark)
            return void(builder.error(Code::OperatorInvalid, variable.span,
                                      msg("%1 is marked for operators, but more than once", inQuotes(variable.name)),
                                      kForms));
        const Message problem = readMark(trimmed(attribute.value), variable, mark);
        if (!problem.empty()) return report(builder, variable, problem);
        variable.operatorMark = std::move(mark);
        variable.operatorAttribute = attribute.span;
    }
}

bool isOperatorLimit(const Variable& variable, const Pou& pou) {
    const auto names = [&](const std::optional<Limit>& limit) {
        return limit && equalsIgnoringCase(limit->variable, variable.name);
    };
    return std::ranges::any_of(pou.variables, [&](const Variable* each) {
        return each->operatorMark && (names(each->operatorMark->low) || names(each->operatorMark->high));
    });
}

void resolveOperatorLimits(Builder& builder) {
    Model& model = builder.model();
    std::unordered_map<const Variable*, const Variables*> neighbours;
    const auto note = [&](const Variables& group) {
        for (const Variable* variable : group) {
            if (variable->operatorMark) neighbours.try_emplace(variable, &group);
        }
    };
    note(model.globals);
    for (const Pou* pou : model.pous) note(pou->variables);
    for (const Type& type : model.storage.types) note(type.members);
    for (Variable& variable : model.storage.variables) {
        const auto beside = variable.operatorMark ? neighbours.find(&variable) : neighbours.end();
        if (beside == neighbours.end()) continue;
        const bool inFunction = variable.owner != nullptr && variable.owner->kind == PouKind::Function;
        const Message problem =
            inFunction ? msg("a function keeps no values") : resolveLimits(variable, *beside->second, model);
        if (!problem.empty()) report(builder, variable, problem);
    }
}

}  // namespace bumpless::sem
