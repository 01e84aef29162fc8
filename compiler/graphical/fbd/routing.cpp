#include "compiler/graphical/fbd/routing.h"

#include <algorithm>
#include <numeric>
#include <queue>

namespace bumpless::fbd {
namespace {

constexpr int kCellShift = 7;
constexpr int kClearance = 8, kSideClearance = 4;
constexpr int kBendCost = 30, kCoverCost = 400;
constexpr std::size_t kLargestSearch = 40'000;

Box between(Point a, Point b) {
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
}
int distance(Point a, Point b) { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }

/// Stops when `visit` returns true, and returns whether it did.
bool anyCell(Box area, auto visit) {
    for (std::int64_t x = area.left >> kCellShift; x <= area.right >> kCellShift; ++x)
        for (std::int64_t y = area.top >> kCellShift; y <= area.bottom >> kCellShift; ++y)
            if (visit(x * (std::int64_t{1} << 32) + y)) return true;
    return false;
}

Route simplified(const Route& route) {
    Route result;
    for (const Point point : route) {
        if (!result.empty() && result.back() == point) continue;
        const Point before = result.size() > 1 ? result[result.size() - 2] : Point{};
        if (result.size() > 1 && (before.x == point.x || before.y == point.y)) result.pop_back();
        result.push_back(point);
    }
    return result;
}

void sortUnique(std::vector<int>& lines) {
    std::ranges::sort(lines);
    lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
}

}  // namespace

Router::Router(const Diagram& diagram, const std::function<Point(const Node&)>& placeOf) {
    for (const Node& node : diagram.nodes) {
        // Comments are often drawn behind what they explain.
        if (node.kind >= Kind::Comment) continue;
        const Point at = placeOf(node);
        const Box& box = boxes_.emplace_back(Box{at.x, at.y + boundsOf(node).top - node.at.y - kClearance,
                                                 at.x + node.width, at.y + node.height + kClearance});
        anyCell(box, [this](std::int64_t cell) {
            cells_[cell].push_back(std::uint32_t(boxes_.size() - 1));
            return false;
        });
    }
}

std::vector<const Box*> Router::near(Box area) const {
    std::vector<const Box*> found;
    for (const Box& box : boxes_)
        if (box.left < area.right && area.left < box.right && box.top < area.bottom && area.top < box.bottom)
            found.push_back(&box);
    return found;
}

bool Router::isBlocked(Point a, Point b) const {
    Box line = between(a, b);
    // A wire starts and ends on the side of a node, but never runs along one.
    if (a.x == b.x) line = {line.left - kSideClearance, line.top, line.right + kSideClearance, line.bottom};
    return anyCell(line, [&](std::int64_t cell) {
        const auto found = cells_.find(cell);
        return found != cells_.end() && std::ranges::any_of(found->second, [&](std::uint32_t index) {
                   const Box& box = boxes_[index];
                   return box.left < line.right && line.left < box.right && box.top < line.bottom &&
                          line.top < box.bottom;
               });
    });
}

bool Router::coversAnother(Point a, Point b, Point source) const {
    const bool upright = a.x == b.x;
    const Box line = between(a, b);
    const auto& lanes = upright ? columns_ : rows_;
    for (int offset = -2; offset <= 2; ++offset) {
        const auto lane = lanes.find((upright ? a.x : a.y) + offset);
        if (lane != lanes.end() && std::ranges::any_of(lane->second, [&](const Stretch& other) {
                return other.source != source && other.low <= (upright ? line.bottom : line.right) &&
                       (upright ? line.top : line.left) <= other.high;
            }))
            return true;
    }
    return false;
}

bool Router::isClear(const Route& route) const {
    for (std::size_t i = 1; i < route.size(); ++i)
        if (isBlocked(route[i - 1], route[i]) || coversAnother(route[i - 1], route[i], route.front())) return false;
    return true;
}

/// A* over the lines that pass beside the nodes within `margin` of the two ends.
Route Router::search(Point from, Point to, int margin) const {
    const Point start{from.x + kGrid, from.y}, goal{to.x - kGrid, to.y};
    Box area = between(start, goal);
    area = {area.left - margin, area.top - margin, area.right + margin, area.bottom + margin};
    std::vector<int> xs{start.x, goal.x}, ys{start.y, goal.y};
    for (const Box* box : near(area)) {
        for (int lane = 1; lane <= 3; ++lane) {
            xs.insert(xs.end(), {snap(box->left) - lane * kGrid, snap(box->right) + lane * kGrid});
            if (lane < 3) ys.insert(ys.end(), {snap(box->top) - lane * kGrid, snap(box->bottom) + lane * kGrid});
        }
    }
    sortUnique(xs);
    sortUnique(ys);
    const auto indexOf = [&](Point p) {
        return (std::ranges::lower_bound(ys, p.y) - ys.begin()) * std::ssize(xs) +
               (std::ranges::lower_bound(xs, p.x) - xs.begin());
    };
    const auto pointAt = [&](std::int64_t index) { return Point{xs[index % xs.size()], ys[index / xs.size()]}; };

    // A state is a crossing and a heading: right, down, left or up.
    struct Visit {
        int cost;
        std::int64_t previous;
    };
    std::unordered_map<std::int64_t, Visit> visits{{indexOf(start) * 4, {0, -1}}};
    std::priority_queue<std::pair<int, std::int64_t>> open;
    open.emplace(0, indexOf(start) * 4);
    while (!open.empty() && visits.size() < kLargestSearch) {
        const std::int64_t state = open.top().second, index = state / 4;
        open.pop();
        const Point here = pointAt(index);
        if (here == goal) {
            Route route{to};
            for (std::int64_t step = state; step >= 0; step = visits.at(step).previous)
                route.push_back(pointAt(step / 4));
            route.push_back(from);
            std::ranges::reverse(route);
            return simplified(route);
        }
        const bool possible[] = {here.x != xs.back(), here.y != ys.back(), here.x != xs.front(), here.y != ys.front()};
        const std::int64_t steps[] = {1, std::ssize(xs), -1, -std::ssize(xs)};
        for (int heading = 0; heading < 4; ++heading) {
            if (!possible[heading] || heading == (state + 2) % 4) continue;
            const Point next = pointAt(index + steps[heading]);
            if (isBlocked(here, next) || (next == goal && heading == 2)) continue;
            const int cost = visits.at(state).cost + distance(here, next) + (heading != state % 4 ? kBendCost : 0) +
                             (coversAnother(here, next, from) ? kCoverCost : 0);
            const auto [visit, added] = visits.try_emplace((index + steps[heading]) * 4 + heading, Visit{cost, state});
            if (!added && visit->second.cost <= cost) continue;
            visit->second = {cost, state};
            // Overrating the rest gives up the shortest route for a much quicker search.
            open.emplace(-(cost + distance(next, goal) * 3 / 2), visit->first);
        }
    }
    return {};
}

Route Router::route(Point from, Point to) {
    const auto zigzag = [&](int x) { return simplified({from, {x, from.y}, {x, to.y}, to}); };
    Route found;
    for (int lane = 1; lane <= 12 && found.empty() && to.x - from.x >= 2 * kGrid + lane / 2 * kGrid; ++lane) {
        // Turning late keeps the wires of one source together.
        const int x = lane % 2 == 1 ? to.x - (lane / 2 + 2) * kGrid : from.x + (lane / 2) * kGrid;
        if (Route candidate = zigzag(std::max(x, from.x + kGrid)); isClear(candidate)) found = std::move(candidate);
    }
    const bool adjacent = to.x >= from.x && to.x - from.x < 2 * kGrid && std::abs(to.y - from.y) <= 2 * kPinPitch;
    for (const int margin : {60, 400})
        if (found.empty() && !adjacent) found = search(from, to, margin);
    const int middle = std::midpoint(from.y, to.y);
    if (found.empty())
        found = to.x >= from.x ? zigzag(std::midpoint(from.x, to.x))
                               : simplified({from,
                                             {from.x + kGrid, from.y},
                                             {from.x + kGrid, middle},
                                             {to.x - kGrid, middle},
                                             {to.x - kGrid, to.y},
                                             to});
    for (std::size_t i = 1; i < found.size(); ++i) {
        const Box line = between(found[i - 1], found[i]);
        if (line.left == line.right)
            columns_[line.left].push_back({line.top, line.bottom, from});
        else
            rows_[line.top].push_back({line.left, line.right, from});
    }
    return found;
}

std::vector<Wire> routeAll(const Diagram& diagram) {
    const Wiring wiring(diagram);
    std::vector<Wire> wires;
    for (const Node& node : diagram.nodes)
        for (std::size_t input = 0; input < node.inputs.size(); ++input)
            for (const Feed& feed : node.inputs[input].sources)
                if (const auto [source, pin] = wiring.direct(feed); source)
                    wires.push_back(
                        {feed, node.id, input, {source->pointOf(*pin, true), node.pointOf(node.inputs[input], false)}});
    // Short wires have the fewest ways to go, so they choose first.
    std::vector<Route*> routes;
    for (Wire& wire : wires) routes.push_back(&wire.route);
    std::ranges::stable_sort(routes, {}, [](const Route* ends) { return distance(ends->front(), ends->back()); });
    Router router(diagram);
    for (Route* route : routes) *route = router.route(route->front(), route->back());
    return wires;
}

Point junctionOf(const Route& a, const Route& b) {
    const auto [nextOfA, nextOfB] = std::ranges::mismatch(a, b);
    if (nextOfA == a.begin()) return a.front();
    const Point last = nextOfA[-1];
    if (nextOfA == a.end() || nextOfB == b.end()) return last;
    const bool together = distance(last, *nextOfA) + distance(last, *nextOfB) != distance(*nextOfA, *nextOfB);
    return !together ? last : distance(last, *nextOfA) < distance(last, *nextOfB) ? *nextOfA : *nextOfB;
}

}  // namespace bumpless::fbd
