#include "compiler/graphical/fbd/lower.h"

#include <algorithm>
#include <set>

#include "compiler/graphical/fbd/order.h"
#include "compiler/syntax/parser.h"

namespace bumpless::fbd {
namespace {

using ast::Expr;
using ast::ExprKind;
using ast::Operator;
using ast::Stmt;
using ast::StmtKind;

Expr leaf(ExprKind kind, std::string text, Span span) {
    Expr expr;
    expr.kind = kind;
    expr.text = std::move(text);
    expr.span = span;
    return expr;
}

Expr truth(Span span) {
    Expr expr = leaf(ExprKind::Bool, "", span);
    expr.integer = 1;
    return expr;
}

Expr operation(Operator op, std::vector<Expr> operands, Span span) {
    Expr expr = leaf(operands.size() == 1 ? ExprKind::Unary : ExprKind::Binary, "", span);
    expr.op = op;
    expr.operands = std::move(operands);
    return expr;
}

Stmt statement(StmtKind kind, Expr destination, Expr value, Span span) {
    Stmt stmt;
    stmt.kind = kind;
    stmt.destination = std::move(destination);
    stmt.value = std::move(value);
    stmt.span = span;
    return stmt;
}

Stmt when(Expr condition, ast::Body body, Span span) {
    Stmt stmt = statement(StmtKind::If, {}, {}, span);
    stmt.branches.push_back({std::move(condition), {}, std::move(body)});
    return stmt;
}

bool isFormula(const Expr& expr) {
    return expr.kind == ExprKind::Binary || expr.kind == ExprKind::Call ||
           (expr.kind == ExprKind::Unary && expr.operands[0].kind >= ExprKind::Name);
}

bool isEnabled(const Node& node) { return node.input("EN") && !node.input("EN")->sources.empty(); }

class Lowering {
public:
    Lowering(const Diagram& diagram, ast::Pou& pou, const std::string& sheet, std::vector<Diagnostic>& diagnostics)
        : diagram_(diagram), wiring_(diagram), pou_(pou), sheet_(sheet), diagnostics_(diagnostics) {}

    ast::Body run() {
        const std::vector<Id> order = executionOrder(diagram_);
        ranks_ = ranksOf(order);
        std::vector<const Node*> nodes(order.size());
        std::set<std::string> connectors;
        for (const Node& node : diagram_.nodes) {
            if (node.executes()) nodes[ranks_.at(node.id) - 1] = &node;
            if (node.kind == Kind::Connector && !connectors.insert(node.text.text).second)
                report(node.span, msg("there is already a connector '%1'", node.text.text));
            if (node.kind == Kind::Foreign && !node.inputs.empty())
                report(node.span, msg("the element %1 cannot be compiled", node.text.text));
            for (const Pin& pin : node.inputs)
                for (const Feed& feed : pin.sources) mentions_[wiring_.direct(feed).pin].push_back(feed.span);
        }
        for (const Node* node : nodes) execute(*node);
        pou_.drawn = true;
        return std::move(body_);
    }

private:
    Expr report(Span span, Message message) {
        diagnostics_.push_back({Code::BadDiagram, Severity::Error, span, std::move(message)});
        return leaf(ExprKind::Error, "", span);
    }

    /// A box's expression, or a block's instance.
    const Expr& textOf(const Node& node) {
        const auto [known, added] = parsed_.try_emplace(&node);
        const Fragment& text = node.kind == Kind::Block ? node.instance : node.text;
        if (added)
            known->second = text.text.empty() ? report(node.span, msg("this box is empty"))
                                              : parseValue(text, node.span.file, diagnostics_);
        return known->second;
    }

    Expr wire(const Node& node, const Pin& pin, Span span) const {
        return leaf(ExprKind::Wire, wireName(node, pin, sheet_), span);
    }

    Expr declareFlag(const std::string& name, Span span) {
        if (pou_.kind == ast::PouKind::Function)
            return report(span, msg("a function has no memory, so it cannot see an edge"));
        ast::Declaration& flag = pou_.blocks.emplace_back().declarations.emplace_back();
        flag.names = {{name, span}};
        flag.type.kind = ast::TypeKind::Named;
        flag.type.name = {"BOOL", span};
        return leaf(ExprKind::Name, name, span);
    }

    /// `key` names the pin.
    Expr modified(Expr value, const Pin& pin, const std::string& key, Span span) {
        if (pin.negated) value = operation(Operator::Not, {std::move(value)}, span);
        if (pin.edge == ast::Edge::None) return value;
        const Expr now = declareFlag(key + "_now", pin.span), before = declareFlag(key + "_before", pin.span);
        body_.push_back(statement(StmtKind::Assign, before, now, span));
        body_.push_back(statement(StmtKind::Assign, now, std::move(value), span));
        const bool rising = pin.edge == ast::Edge::Rising;
        return operation(Operator::And,
                         {rising ? now : before, operation(Operator::Not, {rising ? before : now}, span)}, span);
    }

    Expr unmodified(const Node& node, const Pin& pin, Span span) {
        if (node.kind == Kind::Input && isFormula(textOf(node))) {
            body_.push_back(statement(StmtKind::Assign, wire(node, pin, node.span), textOf(node), node.span));
            return wire(node, pin, span);
        }
        if (node.kind == Kind::Input || node.kind == Kind::InOut) return textOf(node);
        if (node.kind == Kind::Foreign)
            return report(span, msg("this wire comes from %1, which cannot be compiled", node.text.text));
        if (pin.inOut) {
            if (node.input(pin.name)->sources.size() > 1 || !passing_.insert(&pin).second ||
                passing_.size() > kLongestPassing)
                return report(span, msg("no variable feeds this in-out pin"));
            Expr variable = arriving(node, *node.input(pin.name));
            passing_.erase(&pin);
            return variable;
        }
        if (node.instance.text.empty() || pin.name == "ENO") return wire(node, pin, span);
        Expr member = leaf(ExprKind::Member, "", span);
        member.details.edit().name = {pin.name, pin.span};
        member.operands = {textOf(node)};
        return member;
    }

    Expr leaving(const Wiring::Source& source, Span span) {
        // An edge is looked for once in a scan, however many pins it feeds.
        if (const auto known = edges_.find(source.pin); known != edges_.end()) return known->second;
        const auto& [node, pin] = source;
        Expr value = modified(unmodified(*node, *pin, span), *pin, wireName(*node, *pin, sheet_) + "_out", span);
        if (pin->edge != ast::Edge::None) edges_.emplace(pin, value);
        return value;
    }

    Expr arriving(const Node& node, const Pin& pin) {
        if (pin.sources.empty()) {
            Expr open = leaf(ExprKind::Open, node.text.text, pin.span);
            open.details.edit().name.text = pin.name;
            return open;
        }
        if (pin.sources.size() > kMostWires)
            return report(pin.span, msg("this pin has more than the limit of %1 wires", kMostWires));
        Expr value;
        for (const Feed& feed : pin.sources) {
            const Wiring::Source source = wiring_.origin(feed);
            if (const Node* first = wiring_.direct(feed).node; !source.node)
                return first ? report(first->span, msg("no connector '%1' feeds this continuation", first->text.text))
                             : report(pin.span, msg("this wire comes from something that is not in the diagram"));
            pou_.loops = pou_.loops || readsPreviousScan(ranks_, node, *source.node);
            Expr next = leaving(source, pin.span);
            value = &feed == &pin.sources.front()
                        ? std::move(next)
                        : operation(Operator::Or, {std::move(value), std::move(next)}, pin.span);
        }
        return modified(std::move(value), pin, wireName(node, pin, sheet_) + "_in", pin.span);
    }

    void call(const Node& node) {
        const ast::Name type{node.text.text,
                             node.text.inFile({node.span.file, 0, std::uint32_t(node.text.text.size())})};
        Expr call = leaf(ExprKind::Call, "", node.span);
        std::vector<ast::Argument>& arguments = call.details.edit().arguments;
        call.drawn = true;
        call.operands = {node.instance.text.empty() ? leaf(ExprKind::Name, type.text, type.span) : textOf(node)};
        if (!node.instance.text.empty()) call.details.edit().name = type;
        for (const Pin& pin : node.inputs)
            if (pin.name != "EN" || isEnabled(node))
                arguments.push_back({{pin.name, pin.span}, false, false, arriving(node, pin)});
        Expr result;
        for (const Pin& pin : node.outputs) {
            if (node.isResult(pin)) {
                result = wire(node, pin, pin.span);
                continue;
            }
            const bool stored =
                !pin.inOut && (pin.name == "ENO" || (node.instance.text.empty() && mentions_.contains(&pin)));
            arguments.push_back({{pin.name, pin.span},
                                 true,
                                 false,
                                 stored ? wire(node, pin, pin.span) : leaf(ExprKind::Open, "", pin.span)});
            // Wires name the pin too, and a rename has to find them.
            if (const auto wires = mentions_.find(&pin); wires != mentions_.end() && pin.name != "ENO")
                for (const Span span : wires->second)
                    if (span.end > span.begin)
                        arguments.push_back({{pin.name, span}, true, false, leaf(ExprKind::Open, "", span)});
        }
        if (isEnabled(node) && !node.output("ENO"))
            arguments.push_back({{"ENO", node.span}, true, false, wire(node, {"ENO"}, node.span)});
        const StmtKind kind = result.kind == ExprKind::Wire ? StmtKind::Assign : StmtKind::Call;
        body_.push_back(statement(kind, std::move(result), std::move(call), node.span));
    }

    void script(const Node& node) {
        const Expr enabled = wire(node, {"ENO"}, node.span);
        Expr condition = isEnabled(node) ? arriving(node, *node.input("EN")) : truth(node.span);
        body_.push_back(statement(StmtKind::Assign, enabled, std::move(condition), node.span));
        body_.push_back(when(enabled, parseStatements(node.text, node.span.file, diagnostics_), node.span));
    }

    void assign(const Node& node) {
        const Pin& pin = node.inputs.front();
        if (pin.sources.empty() && node.kind == Kind::InOut) return;
        Expr value = arriving(node, pin);
        const Wiring::Source source = pin.sources.size() == 1 ? wiring_.origin(pin.sources[0]) : Wiring::Source{};
        Stmt stmt = pin.latch == Latch::None ? statement(StmtKind::Assign, textOf(node), std::move(value), node.span)
                                             : ast::latching(textOf(node), pin.latch == Latch::Set, std::move(value));
        // A block that did not run has nothing to give.
        if (source.node && source.node->kind == Kind::Block && isEnabled(*source.node) && source.pin->name != "ENO")
            stmt = when(wire(*source.node, {"ENO"}, pin.span), {std::move(stmt)}, node.span);
        noteWrite(node, stmt.kind == StmtKind::Assign);
        body_.push_back(std::move(stmt));
    }

    /// A write that always happens undoes an earlier one. An in-out box passes its value on, so that one has a use.
    void noteWrite(const Node& box, bool always) {
        std::string variable = box.text.text;
        std::erase(variable, ' ');
        const auto earlier = outputBoxes_.find(variable);
        if (earlier != outputBoxes_.end() && always && !variable.empty())
            diagnostics_.push_back({Code::WrittenTwice, Severity::Warning, box.span,
                                    msg("'%1' is written twice in this diagram, and this box wins", box.text.text),
                                    msg("Join the two wires with OR, or make the boxes set and reset it"),
                                    Diagnostic::Related{earlier->second, msg("the other box is here")}});
        if (box.kind == Kind::Output) outputBoxes_[variable] = box.span;
    }

    void transfer(const Node& node, StmtKind kind) {
        outputBoxes_.clear();  // the boxes on either side need not run in the same scan
        Stmt stmt = statement(kind, leaf(ExprKind::Name, node.text.text, node.span), {}, node.span);
        if (!node.inputs.empty() && !node.inputs[0].sources.empty())
            stmt = when(arriving(node, node.inputs[0]), {std::move(stmt)}, node.span);
        body_.push_back(std::move(stmt));
    }

    void execute(const Node& node) {
        switch (node.kind) {
        case Kind::Block: return call(node);
        case Kind::Script: return script(node);
        case Kind::Label: return transfer(node, StmtKind::Label);
        case Kind::Jump: return transfer(node, StmtKind::Jump);
        case Kind::Return: return transfer(node, StmtKind::Return);
        default: return assign(node);
        }
    }

    static constexpr std::size_t kLongestPassing = 200, kMostWires = 200;

    const Diagram& diagram_;
    Wiring wiring_;
    ast::Pou& pou_;
    const std::string& sheet_;
    std::vector<Diagnostic>& diagnostics_;
    Ranks ranks_;
    ast::Body body_;
    std::unordered_map<const Node*, Expr> parsed_;
    std::unordered_map<const Pin*, Expr> edges_;
    std::unordered_map<const Pin*, std::vector<Span>> mentions_;
    std::set<const Pin*> passing_;
    std::unordered_map<std::string, Span, IgnoringCase, IgnoringCase> outputBoxes_;
};

}  // namespace

ast::Body lower(const Diagram& diagram, ast::Pou& pou, const std::string& sheet, std::vector<Diagnostic>& diagnostics) {
    return Lowering(diagram, pou, sheet, diagnostics).run();
}

std::string wireName(const Node& node, const Pin& output, const std::string& sheet) {
    return "__w" + sheet + std::to_string(node.id) + "_" + output.name;
}

std::string valueName(const Node& node, const Pin& output, const std::string& sheet) {
    if (node.kind == Kind::Input || node.kind == Kind::InOut) return node.text.text;
    if (node.instance.text.empty() || output.name == "ENO") return wireName(node, output, sheet);
    return node.instance.text + "." + output.name;
}

}  // namespace bumpless::fbd
