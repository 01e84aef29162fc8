#include "compiler/tooling/assist/blocks.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "compiler/graphical/fbd/geometry.h"
#include "compiler/semantics/catalogue.h"
#include "compiler/semantics/declarations/declarations.h"
#include "compiler/syntax/literal.h"

namespace bumpless::assist {
namespace {

using fbd::Node;
using fbd::Pin;

bool isEnablePin(const Pin& pin) { return pin.name == "EN" || pin.name == "ENO"; }

std::vector<Pin> pinsFor(const Signature& type, bool outputs) {
    std::vector<Pin> pins;
    // In-out pins come first on both sides, so that each lies level with its other end.
    for (const Parameter& parameter : type.inputs)
        if (parameter.inOut) pins.push_back({.name = parameter.name, .inOut = true});
    for (const Parameter& parameter : outputs ? type.outputs : type.inputs)
        if (!parameter.inOut) pins.push_back({parameter.name});
    return pins;
}

/// Other tools call the pins of a standard function In1, In2 and so on, whatever the standard says.
std::vector<Pin> standardInputs(Node& block, const sem::StandardFunction& function) {
    const auto count = std::size_t(std::ranges::count(block.inputs, false, isEnablePin));
    std::vector<Pin> wanted;
    while (wanted.size() <
           (function.extensible ? std::max(count, function.parameters.size()) : function.parameters.size()))
        wanted.push_back({function.parameterName(wanted.size())});
    const bool byName = std::ranges::all_of(block.inputs, [&](const Pin& pin) {
        return isEnablePin(pin) || std::ranges::count(wanted, upperCase(pin.name), &Pin::name) > 0;
    });
    std::size_t next = 0;
    for (Pin& pin : block.inputs)
        if (!byName && !isEnablePin(pin) && next < wanted.size()) pin.name = wanted[next++].name;
    return wanted;
}

class Follower {
public:
    Follower(fbd::Diagram& diagram, const sem::Model& model) : model_(model) {
        for (Node& node : diagram.nodes)
            for (Pin& pin : node.inputs)
                for (fbd::Feed& feed : pin.sources) feeds_[feed.node].push_back(&feed);
    }

    /// Returns whether it has pins left over. The new pins are kept aside, because links_ points into the old.
    bool plan(Node& block) {
        auto [known, added] = types_.try_emplace(block.text.text);
        if (added) known->second = findSignature(model_, block.text.text);
        const std::optional<Signature>& type = known->second;
        if (!type) return false;
        for (Pin& pin : block.outputs) {
            if (!block.isResult(pin) || pin.name == "OUT") continue;
            for (fbd::Feed* feed : feeds_[block.id])
                if (feed->pin == pin.name) feed->pin = "OUT";
            pin.name = "OUT";
        }
        std::set<std::string> wired;
        for (const fbd::Feed* feed : feeds_[block.id]) wired.insert(feed->pin);
        Plan& next = plans_.emplace_back(Plan{
            &block, type->pou ? pinsFor(*type, false) : standardInputs(block, *sem::findStandardFunction(type->name)),
            pinsFor(*type, true), std::move(wired), type->pou && type->pou->fromLibrary});
        return std::ranges::any_of(block.inputs, [&](const Pin& pin) { return isLeftOver(next, pin, false); }) ||
               std::ranges::any_of(block.outputs, [&](const Pin& pin) { return isLeftOver(next, pin, true); });
    }

    void apply() {
        for (Plan& each : plans_) {
            const bool inputs = merge(each, false), outputs = merge(each, true);
            each.block->inputs = std::move(each.inputs);
            each.block->outputs = std::move(each.outputs);
            inputs || outputs ? fbd::resize(*each.block) : fbd::ensureRoom(*each.block);
        }
    }

private:
    struct Plan {
        Node* block;
        std::vector<Pin> inputs, outputs;
        std::set<std::string> wiredOutputs;
        bool standard;
    };

    static bool matches(const Plan& plan, const Pin& pin, const Pin& wanted) {
        return pin.inOut == wanted.inOut && (equalsIgnoringCase(pin.name, wanted.name) ||
                                             (plan.standard && sem::standardInputName(pin.name) == wanted.name));
    }

    static bool isLeftOver(const Plan& plan, const Pin& pin, bool output) {
        const Pin& input = pin.inOut ? *plan.block->input(pin.name) : pin;
        const bool wired = !input.sources.empty() || ((output || pin.inOut) && plan.wiredOutputs.contains(pin.name));
        return wired && !isEnablePin(pin) &&
               std::ranges::none_of(output ? plan.outputs : plan.inputs,
                                    [&](const Pin& wanted) { return matches(plan, pin, wanted); });
    }

    /// Returns whether anything changed. Pins that have only changed places keep those that they were drawn with.
    static bool merge(Plan& plan, bool output) {
        const std::vector<Pin>& old = output ? plan.block->outputs : plan.block->inputs;
        std::vector<Pin> result;
        std::ranges::copy_if(old, std::back_inserter(result), isEnablePin);
        bool changed = false;
        for (const Pin& wanted : output ? plan.outputs : plan.inputs) {
            if (isEnablePin(wanted)) continue;
            auto same = std::ranges::find_if(old, [&](const Pin& pin) { return matches(plan, pin, wanted); });
            // An input that has become an in-out, or the reverse, keeps its wire.
            if (same == old.end()) {
                changed = true;
                same = std::ranges::find(old, wanted.name, &Pin::name);
            }
            result.emplace_back(same == old.end() ? wanted : *same).inOut = wanted.inOut;
        }
        for (const Pin& pin : old)
            if (isLeftOver(plan, pin, output) && std::ranges::count(result, pin.name, &Pin::name) == 0)
                result.emplace_back(pin).inOut = false;
        changed = changed || result.size() != old.size();
        (output ? plan.outputs : plan.inputs) = std::move(result);
        return changed;
    }

    const sem::Model& model_;
    std::unordered_map<fbd::Id, std::vector<fbd::Feed*>> feeds_;
    std::map<std::string, std::optional<Signature>> types_;
    std::vector<Plan> plans_;
};

/// Null where any would do.
const sem::Type* typeOfPin(const std::optional<Signature>& block, const Pin& pin, bool output) {
    if (!block) return nullptr;
    const std::vector<Parameter>& side = output && !pin.inOut ? block->outputs : block->inputs;
    const auto found = std::ranges::find(side, pin.name, &Parameter::name);
    return found == side.end() ? nullptr : found->type;
}

/// Moves the wires and marks of the `old` pins to `fresh`, and returns what each is called there.
std::map<std::string, std::string> carryOver(const std::vector<Pin>& old, std::vector<Pin>& fresh, auto isWired,
                                             auto fits) {
    std::map<std::string, std::string> names;
    std::set<std::string> taken;
    for (const bool byName : {true, false}) {
        for (const Pin& pin : old) {
            if (names.contains(pin.name) || !isWired(pin)) continue;
            const auto heir = std::ranges::find_if(fresh, [&](const Pin& other) {
                return byName ? equalsIgnoringCase(other.name, pin.name)
                              : !taken.contains(other.name) && !isEnablePin(other) && other.inOut == pin.inOut &&
                                    fits(pin, other);
            });
            if (heir == fresh.end() && byName) continue;
            Pin& target = heir == fresh.end() ? fresh.emplace_back(Pin{pin.name}) : *heir;
            target = {target.name, pin.negated, pin.edge, pin.latch, target.inOut, 0, pin.sources};
            taken.insert(names[pin.name] = target.name);
        }
    }
    return names;
}

}  // namespace

void changeType(fbd::Diagram& diagram, Node& block, const Signature& type, const sem::Model& model) {
    const std::optional<Signature> before = findSignature(model, block.text.text), after = type;
    Node next = makeBlock(type, block.instance.text, block.at);
    showEnablePins(next, block.input("EN") != nullptr || block.output("ENO") != nullptr);
    const auto wiredInputs = std::ranges::count_if(block.inputs, [](const Pin& pin) { return !pin.sources.empty(); });
    while (std::ssize(next.inputs) < wiredInputs && changeInputCount(next, 1)) {
    }
    std::vector<fbd::Feed*> feeds;
    for (Node& node : diagram.nodes)
        for (Pin& pin : node.inputs)
            for (fbd::Feed& feed : pin.sources)
                if (feed.node == block.id) feeds.push_back(&feed);
    const auto fitting = [&](bool output) {
        return [&, output](const Pin& old, const Pin& fresh) {
            const sem::Type *from = typeOfPin(before, old, output), *to = typeOfPin(after, fresh, output);
            return !from || !to || from == to;
        };
    };
    const auto isRead = [&](const Pin& pin) { return std::ranges::count(feeds, pin.name, &fbd::Feed::pin) > 0; };
    auto outputs = carryOver(block.outputs, next.outputs, isRead, fitting(true));
    // The feeds change before the inputs are copied, because one of those may be fed by the block itself.
    // Its wires are known by its id, and must not show what a controller computes with the old type.
    block.id = std::ranges::max(diagram.nodes | std::views::transform(&Node::id)) + 1;
    for (fbd::Feed* feed : feeds) *feed = {block.id, outputs.contains(feed->pin) ? outputs[feed->pin] : feed->pin};
    carryOver(block.inputs, next.inputs, [](const Pin& pin) { return !pin.sources.empty(); }, fitting(false));
    block.text = next.text;
    block.inputs = std::move(next.inputs);
    block.outputs = std::move(next.outputs);
    fbd::resize(block);
}

Node makeBlock(const Signature& type, const std::string& instance, fbd::Point at) {
    Node block = fbd::makeNode(fbd::Kind::Block, type.name, at);
    block.instance.text = instance;
    block.inputs = pinsFor(type, false);
    block.outputs = pinsFor(type, true);
    fbd::resize(block);
    return block;
}

std::vector<fbd::Id> followInterfaces(fbd::Diagram& diagram, const sem::Model& model) {
    Follower follower(diagram, model);
    std::vector<fbd::Id> outdated;
    for (Node& node : diagram.nodes)
        if (node.kind == fbd::Kind::Block && follower.plan(node)) outdated.push_back(node.id);
    follower.apply();
    return outdated;
}

bool changeInputCount(Node& block, int change) {
    const auto function = block.kind == fbd::Kind::Block && block.instance.text.empty()
                              ? sem::findStandardFunction(block.text.text)
                              : std::nullopt;
    const auto count = std::size_t(std::ranges::count(block.inputs, false, isEnablePin));
    if (!function || !function->extensible || count + change < function->parameters.size()) return false;
    change > 0 ? block.inputs.push_back({function->parameterName(count)}) : block.inputs.pop_back();
    fbd::resize(block);
    return true;
}

void showEnablePins(Node& block, bool shown) {
    std::erase_if(block.inputs, isEnablePin);
    std::erase_if(block.outputs, isEnablePin);
    if (shown) {
        block.inputs.insert(block.inputs.begin(), {"EN"});
        block.outputs.insert(block.outputs.begin(), {"ENO"});
    }
    fbd::resize(block);
}

}  // namespace bumpless::assist
