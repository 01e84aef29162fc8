#include "compiler/graphical/fbd/order.h"

#include <algorithm>
#include <set>

namespace bumpless::fbd {
namespace {

/// Its vertices are numbered in reading order.
class Flow {
public:
    explicit Flow(const Diagram& diagram) {
        for (const Node& node : diagram.nodes)
            if (node.executes()) nodes_.push_back(&node);
        std::ranges::stable_sort(nodes_, {}, [](const Node* node) { return std::pair(node->at.y, node->at.x); });
        std::unordered_map<const Node*, std::size_t> numbers;
        for (const Node* node : nodes_) numbers.emplace(node, numbers.size());
        const Wiring wiring(diagram);
        sources_.resize(nodes_.size());
        for (std::size_t reader = 0; reader < nodes_.size(); ++reader)
            for (const Pin& pin : nodes_[reader]->inputs)
                for (const Feed& feed : pin.sources)
                    if (const auto source = numbers.find(wiring.origin(feed).node); source != numbers.end())
                        sources_[reader].insert(source->second);
    }

    std::vector<Id> order() {
        // The first pass opens the loops. That holds them back, so the second finds their real places.
        sorted();
        const std::vector<std::size_t> byFlow = sorted();
        std::vector<std::size_t> numbered, place(nodes_.size());
        for (std::size_t i = 0; i < byFlow.size(); ++i) {
            place[byFlow[i]] = i;
            if (nodes_[byFlow[i]]->order != 0) numbered.push_back(byFlow[i]);
        }
        std::ranges::stable_sort(numbered, {}, [&](std::size_t vertex) { return nodes_[vertex]->order; });

        std::vector<Id> result;
        std::vector<bool> taken(nodes_.size());
        for (const std::size_t vertex : numbered) {
            // What feeds a numbered node, and has no number itself, runs just before it.
            std::vector<std::size_t> group{vertex};
            taken[vertex] = true;
            for (std::size_t i = 0; i < group.size(); ++i) {
                for (const std::size_t source : sources_[group[i]]) {
                    if (taken[source] || nodes_[source]->order != 0) continue;
                    taken[source] = true;
                    group.push_back(source);
                }
            }
            std::ranges::sort(group, {}, [&](std::size_t member) { return place[member]; });
            for (const std::size_t member : group) result.push_back(nodes_[member]->id);
        }
        for (const std::size_t vertex : byFlow)
            if (!taken[vertex]) result.push_back(nodes_[vertex]->id);
        return result;
    }

private:
    std::vector<std::size_t> sorted() {
        std::vector<std::set<std::size_t>> awaited = sources_;
        std::vector<std::vector<std::size_t>> readers(nodes_.size());
        std::set<std::size_t> ready, waiting;
        for (std::size_t vertex = 0; vertex < nodes_.size(); ++vertex) {
            (awaited[vertex].empty() ? ready : waiting).insert(vertex);
            for (const std::size_t source : awaited[vertex]) readers[source].push_back(vertex);
        }
        const auto supply = [&](std::size_t reader, std::size_t source) {
            if (awaited[reader].erase(source) > 0 && awaited[reader].empty()) ready.insert(waiting.extract(reader));
        };
        std::vector<std::size_t> result;
        while (result.size() < nodes_.size()) {
            if (ready.empty()) {
                const auto [reader, source] = wireToOpen(*waiting.begin(), awaited);
                sources_[reader].erase(source);
                supply(reader, source);
                continue;
            }
            result.push_back(ready.extract(ready.begin()).value());
            for (const std::size_t reader : readers[result.back()]) supply(reader, result.back());
        }
        return result;
    }

    /// Going back from a node that waits must lead round a loop.
    std::pair<std::size_t, std::size_t> wireToOpen(std::size_t vertex,
                                                   const std::vector<std::set<std::size_t>>& awaited) const {
        const auto sourceOf = [&](std::size_t reader) { return *awaited[reader].begin(); };
        for (std::set<std::size_t> seen; seen.insert(vertex).second;) vertex = sourceOf(vertex);
        const auto merit = [&](std::size_t reader) {
            return std::tuple(nodes_[sourceOf(reader)]->kind != Kind::InOut, nodes_[reader]->at.x, reader);
        };
        std::size_t best = vertex;
        for (std::size_t reader = sourceOf(vertex); reader != vertex; reader = sourceOf(reader))
            if (merit(reader) < merit(best)) best = reader;
        return {best, sourceOf(best)};
    }

    std::vector<const Node*> nodes_;
    std::vector<std::set<std::size_t>> sources_;
};

}  // namespace

std::vector<Id> executionOrder(const Diagram& diagram) { return Flow(diagram).order(); }

Ranks ranksOf(const std::vector<Id>& order) {
    Ranks ranks;
    for (const Id id : order) ranks.emplace(id, ranks.size() + 1);
    return ranks;
}

bool readsPreviousScan(const Ranks& ranks, const Node& reader, const Node& source) {
    return reader.executes() && source.executes() && ranks.at(source.id) >= ranks.at(reader.id);
}

void fixOrder(Diagram& diagram, const std::vector<Id>& order) {
    Ranks ranks = ranksOf(order);
    for (Node& node : diagram.nodes) node.order = ranks[node.id];
}

}  // namespace bumpless::fbd
