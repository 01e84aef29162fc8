#pragma once

#include <functional>

#include "compiler/graphical/fbd/geometry.h"

namespace bumpless::fbd {

/// The corners of a right-angled wire, from its output pin to its input pin.
using Route = std::vector<Point>;

/// Lays wires round the nodes, and where it can beside the wires that it has laid already.
class Router {
public:
    /// `placeOf` says where a node is taken to be.
    explicit Router(const Diagram& diagram, const std::function<Point(const Node&)>& placeOf = &Node::at);
    Route route(Point from, Point to);

private:
    struct Stretch {
        int low, high;
        Point source;
    };

    std::vector<const Box*> near(Box area) const;
    bool isBlocked(Point a, Point b) const;
    bool coversAnother(Point a, Point b, Point source) const;
    bool isClear(const Route& route) const;
    Route search(Point from, Point to, int margin) const;

    std::vector<Box> boxes_;
    std::unordered_map<std::int64_t, std::vector<std::uint32_t>> cells_;
    std::unordered_map<int, std::vector<Stretch>> columns_, rows_;
};

struct Wire {
    Feed source;
    Id reader = 0;
    std::size_t input = 0;
    Route route;
};

/// In the order of the nodes and their inputs.
std::vector<Wire> routeAll(const Diagram& diagram);

/// Where two routes from the same pin part.
Point junctionOf(const Route& a, const Route& b);

}  // namespace bumpless::fbd
