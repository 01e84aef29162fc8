#include <algorithm>

#include "compiler/graphical/fbd/lower.h"
#include "compiler/semantics/bodies/coercion.h"
#include "compiler/semantics/bodies/standard_calls.h"
#include "compiler/semantics/declarations/declarations.h"
#include "compiler/syntax/parser.h"
#include "compiler/tooling/assist/blocks.h"
#include "compiler/tooling/assist/scope.h"

namespace bumpless::assist {

using fbd::Node;
using fbd::Pin;

namespace {

ast::Expr contentOf(const Node& box) {
    std::vector<Diagnostic> ignored;
    return parseValue({box.text.text, {}}, 0, ignored);
}

const sem::Type* typeOfLiteral(const ast::Expr& literal) {
    using enum ast::ExprKind;
    if (literal.kind == Unary) return typeOfLiteral(literal.operands[0]);
    if (literal.kind == Error || literal.kind >= Name) return nullptr;
    if (!literal.prefix().empty()) return sem::findElementary(literal.prefix());
    constexpr const char* kNames[] = {"", "BOOL", "INT", "REAL", "STRING", "WSTRING"};
    return sem::findElementary(kNames[int(literal.kind)]);
}

}  // namespace

/// Asks the checker's own rules, with stand-ins for the values.
class PinTypes::Trial {
public:
    explicit Trial(const PinTypes& types) : types_(types) {}

    /// Null if its type is not known.
    const sem::Expr* valueOf(fbd::Wiring::Source source) {
        const sem::Type* type = source.node ? types_.ofOutput(*source.node, *source.pin) : nullptr;
        if (!type) return nullptr;
        const ast::Expr content = source.node->kind == fbd::Kind::Input ? contentOf(*source.node) : ast::Expr{};
        if (content.kind != ast::ExprKind::Integer || !content.prefix().empty()) return standIn(type);
        sem::Expr* literal = builder_.integer(sem::elementary(sem::TypeKind::Lint), std::int64_t(content.integer), {});
        literal->untyped = true;
        return literal;
    }

    void assign(const sem::Expr* value, const sem::Type* type, const sem::Destination& destination) {
        sem::coerce(builder_, value, type->isReference ? type->element : type, destination);
    }

    void call(const sem::StandardFunction& function, const Node& block, const Pin& input, const sem::Expr* value) {
        std::vector<const sem::Expr*> inputs;
        const auto fixedTypeOf = [&](const Pin& pin) -> const sem::Type* {
            if (pin.name == "G") return sem::elementary(sem::TypeKind::Bool);
            const bool counts = pin.name == "K" || pin.name == "N" || pin.name == "L" || pin.name == "P";
            return counts ? sem::elementary(sem::TypeKind::Int) : nullptr;
        };
        if (const sem::Type* fixed = fixedTypeOf(input))
            return assign(value, fixed, [&] { return msg("input %1", input.name); });
        for (const Pin& pin : block.inputs) {
            if (pin.name == "EN") continue;
            const sem::Expr* wired = &pin == &input        ? value
                                     : pin.sources.empty() ? nullptr
                                                           : valueOf(types_.wiring_.origin(pin.sources[0]));
            // With a time, the other input may be of many types, so nothing can be said until it is wired.
            if (!wired && !fixedTypeOf(pin) && (sem::isTemporal(value->type) || function.from) &&
                function.family == sem::Family::Operator && function.op < sem::Operator::And)
                return;
            inputs.push_back(wired ? wired : standIn(fixedTypeOf(pin) ? fixedTypeOf(pin) : value->type));
        }
        const bool takesPlaces = function.family >= sem::Family::Address || function.family == sem::Family::JoinDate;
        if (!takesPlaces && inputs.size() >= function.parameters.size())
            sem::applyStandard(builder_, function, inputs, nullptr, {});
    }

    Message verdict() const {
        const auto error = std::ranges::find(found_, Severity::Error, &Diagnostic::severity);
        return error == found_.end() ? Message() : error->withHelp();
    }

private:
    const sem::Expr* standIn(const sem::Type* type) { return builder_.node(sem::ExprKind::Variable, type, {}); }

    const PinTypes& types_;
    sem::Model scratch_;
    std::vector<Diagnostic> found_;
    sem::Builder builder_{scratch_, found_};
};

PinTypes::PinTypes(const sem::Model& model, const sem::Pou* pou, const fbd::Diagram& diagram, std::string sheet)
    : model_(model), pou_(pou), wiring_(diagram), sheet_(std::move(sheet)) {}

const sem::Type* PinTypes::ofOutput(const Node& node, const Pin& pin) const {
    if (pin.name == "ENO") return sem::elementary(sem::TypeKind::Bool);
    if (node.kind == fbd::Kind::Continuation) {
        const auto [origin, output] = wiring_.origin({node.id, pin.name});
        return origin ? ofOutput(*origin, *output) : nullptr;
    }
    if (node.kind == fbd::Kind::Input || node.kind == fbd::Kind::InOut) {
        if (const sem::Type* type = typeOfLiteral(contentOf(node))) return type;
        if (const sem::Type* type = typeOfPath(model_, pou_, node.text.text)) return type;
    } else if (const auto type = findSignature(model_, node.text.text)) {
        for (const Parameter& parameter : pin.inOut ? type->inputs : type->outputs)
            if (equalsIgnoringCase(parameter.name, pin.name) && parameter.type) return parameter.type;
    }
    // The last analysis has worked out the rest.
    return typeOfPath(model_, pou_, fbd::wireName(node, pin, sheet_));
}

const sem::Type* PinTypes::ofInput(const Node& node, const Pin& pin) const {
    if (pin.name == "EN" || node.kind == fbd::Kind::Jump || node.kind == fbd::Kind::Return ||
        pin.latch != fbd::Latch::None)
        return sem::elementary(sem::TypeKind::Bool);
    if (node.kind != fbd::Kind::Block)
        return node.kind == fbd::Kind::Connector ? nullptr : typeOfPath(model_, pou_, node.text.text);
    const sem::Pou* callee = findPou(model_, node.text.text);
    const sem::Variable* parameter = callee ? sem::findMember(callee->type, pin.name) : nullptr;
    return parameter ? parameter->type : nullptr;
}

Message PinTypes::refusal(fbd::Wiring::Source source, const Node& reader, const Pin& input) const {
    if (source.node == &reader && reader.kind != fbd::Kind::Block) return msg("a box cannot feed itself");
    const sem::Destination destination = [&] {
        if (reader.kind == fbd::Kind::Jump || reader.kind == fbd::Kind::Return) return msg("a condition");
        return input.name.empty() ? Message::verbatim("'" + reader.text.text + "'") : msg("input %1", input.name);
    };
    Trial trial(*this);
    const sem::Expr* value = trial.valueOf(source);
    const sem::Type* wanted = ofInput(reader, input);
    if (input.inOut) {
        const bool isBox = source.node->kind == fbd::Kind::Input || source.node->kind == fbd::Kind::InOut;
        if (isBox ? typeOfLiteral(contentOf(*source.node)) != nullptr
                  : source.node->kind == fbd::Kind::Block && !source.pin->inOut)
            return msg("%1 is an in-out pin, which needs a variable", input.name);
        return value && wanted && !sem::canStandFor(value->type, wanted)
                   ? msg("%1 needs a variable of type %2, but this is %3", input.name, wanted->name, value->type->name)
                   : Message();
    }
    const auto function = reader.kind == fbd::Kind::Block && !findPou(model_, reader.text.text)
                              ? sem::findStandardFunction(reader.text.text)
                              : std::nullopt;
    if (value && wanted)
        trial.assign(value, wanted, destination);
    else if (value && function)
        trial.call(*function, reader, input, value);
    return trial.verdict();
}

}  // namespace bumpless::assist
