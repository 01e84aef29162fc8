#pragma once

// A function block diagram as plain values. Spans are places in the file that it was read from.

#include <optional>
#include <unordered_map>

#include "compiler/syntax/ast.h"

namespace bumpless::fbd {

using Id = std::uint64_t;

struct Point {
    int x = 0, y = 0;
    auto operator<=>(const Point&) const = default;
};

/// An output pin, as the source of a wire.
struct Feed {
    Id node = 0;
    std::string pin = {};
    Span span = {};  ///< of the pin's name
    bool operator==(const Feed& other) const { return node == other.node && pin == other.pin; }
};

enum class Latch : std::uint8_t { None, Set, Reset };

struct Pin {
    std::string name = {};  ///< empty except on blocks and scripts
    bool negated = false;
    ast::Edge edge = ast::Edge::None;
    Latch latch = Latch::None;
    bool inOut = false;              ///< it stands among both the inputs and the outputs
    int y = 0;                       ///< below the top of its node
    std::vector<Feed> sources = {};  ///< of an input; several are ORed
    Span span = {};                  ///< of its name
};

// clang-format off
enum class Kind : std::uint8_t {
    Block,                    // `text` is the type; a function has no `instance`
    Script,                   // `text` is ST, which runs under EN
    Input, Output, InOut,     // `text` is an expression
    Connector, Continuation,  // the two ends of a wire that is not drawn; `text` is its name
    Label, Jump, Return,
    Comment,
    Foreign,                  // an element that is only kept; `text` is what it is called
};
// clang-format on

struct Node {
    Id id = 0;
    Kind kind = Kind::Block;
    Fragment text = {}, instance = {};
    Point at = {};
    int width = 0, height = 0;
    std::uint64_t order = 0;  ///< 0 leaves it to the data flow
    std::vector<Pin> inputs = {}, outputs = {};
    Span span = {};

    const Pin* output(std::string_view name) const;
    const Pin* input(std::string_view name) const;
    Point pointOf(const Pin& pin, bool isOutput) const { return {at.x + (isOutput ? width : 0), at.y + pin.y}; }
    /// Whether it has a place in the order of execution.
    bool executes() const;
    /// Whether the pin carries a function's value.
    bool isResult(const Pin& pin) const;
};

struct Diagram {
    std::vector<Node> nodes;

    Node* find(Id id);
    const Node* find(Id id) const;
    /// Gives it an id.
    Node& add(Node node);
    /// With the wires that come from them.
    void remove(const std::vector<Id>& ids);
};

/// With the pins of its kind. A block has none yet.
Node makeNode(Kind kind, std::string text, Point at);

/// Follows wires quickly, for as long as the diagram stays as it is.
class Wiring {
public:
    struct Source {
        const Node* node = nullptr;
        const Pin* pin = nullptr;
    };

    explicit Wiring(const Diagram& diagram);
    /// Where the drawn wire starts; null if that is missing.
    Source direct(const Feed& feed) const;
    /// The same, but through continuations and connectors.
    Source origin(const Feed& feed) const;

private:
    std::unordered_map<Id, const Node*> nodes_;
    std::unordered_map<std::string, const Node*> connectors_;
};

}  // namespace bumpless::fbd
