#include "compiler/graphical/fbd/arrange.h"

#include <algorithm>
#include <map>
#include <utility>

#include "compiler/graphical/fbd/geometry.h"
#include "compiler/graphical/fbd/order.h"

namespace bumpless::fbd {
namespace {

constexpr int kMargin = 40, kColumnGap = 50, kNetworkGap = 30, kValueRoom = 80;

/// A wire that runs forwards, seen from one of its ends.
struct Neighbour {
    std::size_t node;
    int drop;  ///< how far below this node's top the other's lies, if the wire is to be straight
};

class Arranger {
public:
    Arranger(Diagram& diagram, const Ranks& ranks)
        : nodes_(diagram.nodes),
          sources_(nodes_.size()),
          readers_(nodes_.size()),
          column_(nodes_.size()),
          placed_(nodes_.size()) {
        for (Node& node : nodes_) resize(node);
        rank(ranks);
        const Wiring wiring(diagram);
        for (std::size_t reader = 0; reader < nodes_.size(); ++reader) {
            for (const Pin& pin : nodes_[reader].inputs) {
                for (const Feed& feed : pin.sources) {
                    const auto [source, output] = wiring.direct(feed);
                    if (!source || readsPreviousScan(ranks, nodes_[reader], *source)) continue;
                    const auto from = std::size_t(source - nodes_.data());
                    sources_[reader].push_back({from, pin.y - output->y});
                    readers_[from].push_back({reader, output->y - pin.y});
                }
            }
        }
    }

    void run() {
        std::vector<bool> seen(nodes_.size());
        int top = kMargin;
        for (const std::size_t first : sequence_) {
            if (seen[first] || nodes_[first].kind == Kind::Foreign || isLoneLeader(first)) continue;
            std::vector<std::size_t> network{first};
            seen[first] = true;
            for (std::size_t i = 0; i < network.size(); ++i)
                for (const auto* side : {&sources_, &readers_})
                    for (const Neighbour& other : (*side)[network[i]])
                        if (!seen[other.node]) {
                            seen[other.node] = true;
                            network.push_back(other.node);
                        }
            std::ranges::sort(network, {}, [&](std::size_t node) { return flow_[node]; });
            top = placeNetwork(network, top) + kNetworkGap;
        }
    }

private:
    /// A box that feeds something goes with the network of its first reader.
    bool isLoneLeader(std::size_t node) const { return nodes_[node].inputs.empty() && !readers_[node].empty(); }

    /// A comment, which has no rank, goes in front of whatever follows it on the page.
    void rank(const Ranks& ranks) {
        for (std::size_t i = 0; i < nodes_.size(); ++i) sequence_.push_back(i);
        std::ranges::stable_sort(sequence_, {},
                                 [&](std::size_t i) { return std::pair(nodes_[i].at.y, nodes_[i].at.x); });
        std::vector<std::size_t> key(nodes_.size());
        flow_.resize(nodes_.size());
        std::size_t following = ranks.size() + 1;
        for (auto i = sequence_.rbegin(); i != sequence_.rend(); ++i) {
            const Node& node = nodes_[*i];
            if (node.executes()) following = ranks.at(node.id);
            key[*i] = following * 2 + node.executes();
            flow_[*i] = node.executes() ? following : node.inputs.empty() ? 0 : ranks.size() + 1;
        }
        std::ranges::stable_sort(sequence_, {}, [&](std::size_t i) { return key[i]; });
    }

    void chooseColumns(const std::vector<std::size_t>& network) {
        for (const std::size_t node : network)
            for (const Neighbour& source : sources_[node])
                column_[node] = std::max(column_[node], column_[source.node] + 1);
        // Each node then moves up to its nearest reader, which keeps wires short.
        for (auto node = network.rbegin(); node != network.rend(); ++node) {
            int nearest = INT32_MAX;
            for (const Neighbour& reader : readers_[*node]) nearest = std::min(nearest, column_[reader.node] - 1);
            if (nearest != INT32_MAX) column_[*node] = nearest;
        }
    }

    /// Then what feeds it, and the boxes that it feeds, each level with its pin where there is room.
    void place(std::size_t first, int wanted) {
        std::vector<std::pair<std::size_t, int>> pending{{first, wanted}};
        while (!pending.empty()) {
            const auto [index, y] = pending.back();
            pending.pop_back();
            if (placed_[index]) continue;
            placed_[index] = true;
            Node& node = nodes_[index];
            const int headroom = node.kind <= Kind::Script ? kPinPitch : 0;
            const auto floor = floors_.find(column_[index]);
            node.at.y = floor == floors_.end() ? y : std::max(y, floor->second + headroom);
            floors_[column_[index]] = node.at.y + node.height + headroom / 2;
            for (auto reader = readers_[index].rbegin(); reader != readers_[index].rend(); ++reader)
                if (readers_[reader->node].empty()) pending.emplace_back(reader->node, node.at.y + reader->drop);
            for (auto source = sources_[index].rbegin(); source != sources_[index].rend(); ++source)
                pending.emplace_back(source->node, node.at.y + source->drop);
        }
    }

    /// What feeds a box may have had to give way after the box was placed.
    void straighten(std::size_t index, const std::vector<std::size_t>& network) {
        Node& node = nodes_[index];
        const int y = nodes_[sources_[index][0].node].at.y - sources_[index][0].drop;
        const auto isInTheWay = [&](std::size_t other) {
            const Box box = boundsOf(nodes_[other]);
            return other != index && column_[other] == column_[index] && box.top < y + node.height && y < box.bottom;
        };
        if (node.kind > Kind::Script && std::ranges::none_of(network, isInTheWay)) node.at.y = y;
    }

    /// Returns its bottom.
    int placeNetwork(const std::vector<std::size_t>& network, int top) {
        chooseColumns(network);
        floors_.clear();
        for (const std::size_t node : network)
            if (readers_[node].empty()) place(node, 0);
        for (const std::size_t node : network)
            if (readers_[node].empty() && sources_[node].size() == 1) straighten(node, network);
        std::map<int, int> widths, lefts;
        int highest = INT32_MAX, bottom = top, x = kMargin;
        for (const std::size_t node : network) {
            const Kind kind = nodes_[node].kind;
            const bool hasValueBeside = kind == Kind::Output || (kind == Kind::Input && column_[node] > 0);
            widths[column_[node]] =
                std::max(widths[column_[node]], nodes_[node].width + (hasValueBeside ? kValueRoom : 0));
            highest = std::min(highest, snap(boundsOf(nodes_[node]).top));
        }
        for (const auto& [column, width] : widths) lefts[column] = std::exchange(x, x + width + kColumnGap);
        for (const std::size_t index : network) {
            Node& node = nodes_[index];
            const int slack = node.inputs.empty() ? widths[column_[index]] - node.width : 0;
            node.at = {lefts[column_[index]] + slack, node.at.y + top - highest};
            bottom = std::max(bottom, node.at.y + node.height);
        }
        return bottom;
    }

    std::vector<Node>& nodes_;
    std::vector<std::vector<Neighbour>> sources_, readers_;
    std::vector<std::size_t> sequence_, flow_;
    std::vector<int> column_;
    std::vector<bool> placed_;
    std::map<int, int> floors_;
};

}  // namespace

void arrange(Diagram& diagram) {
    const std::vector<Id> order = executionOrder(diagram);
    Arranger(diagram, ranksOf(order)).run();
    if (executionOrder(diagram) != order) fixOrder(diagram, order);
}

bool lacksPositions(const Diagram& diagram) {
    return diagram.nodes.size() > 1 &&
           std::ranges::all_of(diagram.nodes, [&](const Node& node) { return node.at == diagram.nodes.front().at; });
}

}  // namespace bumpless::fbd
