#pragma once

#include <QGraphicsScene>
#include <map>
#include <set>

#include "compiler/tooling/assist/scope.h"
#include "editors/diagram/fbd/value_layer.h"

namespace bumpless {

/// The items for one state of a diagram, what is selected, and which instance's values show.
class DiagramScene : public QGraphicsScene {
    Q_OBJECT

public:
    struct Selection {
        std::set<fbd::Id> nodes = {};
        std::optional<PinRef> pin = std::nullopt;
        std::optional<PinRef> wire = std::nullopt;  ///< by the input at which it ends

        std::vector<fbd::Id> ids() const { return {nodes.begin(), nodes.end()}; }
    };

    /// Without `live` it shows no values.
    explicit DiagramScene(const LiveValues* live, QObject* parent = nullptr);

    void show(std::shared_ptr<const DiagramState> state);
    const DiagramState& state() const { return *state_; }
    const std::shared_ptr<const DiagramState>& sharedState() const { return state_; }
    /// What the nodes and wires cover.
    QRectF content() const { return content_; }

    const Selection& selection() const { return selection_; }
    void select(Selection selection);
    bool isSelected(fbd::Id node) const { return selection_.nodes.contains(node); }
    bool isSelected(const fbd::Wire& wire) const { return selection_.wire == PinRef{wire.reader, false, wire.input}; }
    /// Null unless exactly one is selected, or a pin of one.
    const fbd::Node* selectedNode() const;

    std::vector<const fbd::Node*> nodesIn(QRectF area) const;
    const fbd::Node* nodeAt(QPointF point) const;
    std::optional<PinRef> pinAt(QPointF point, qreal reach) const;
    std::optional<PinRef> wireAt(QPointF point, qreal reach) const;
    const fbd::Node* node(fbd::Id id) const;
    QPointF pointOf(const PinRef& pin) const;

    /// Shows the selected nodes moved, with their wires, until the next show().
    void previewMove(fbd::Point by);

    void setInstance(std::optional<assist::Instance> instance);
    bool isLive() const { return live_ && live_->isOnline() && instance_; }
    ValueLayer& values() const { return *values_; }
    /// What the nodes and wires leave.
    FreeSpace freeSpace() const;
    /// Of the variable that shows at a pin.
    const assist::LiveName& nameAt(const fbd::Node& node, const PinRef& pin) const;
    LiveValues::Value valueAt(const fbd::Node& node, const PinRef& pin) const;
    bool carriesTrue(const fbd::Wire& wire) const;
    /// READ, WRITE or nothing.
    QString sharedRoleOf(const fbd::Node& node) const;

Q_SIGNALS:
    void selected();

private:
    void addWires();
    assist::LiveName findName(const fbd::Node& node, const PinRef& pin) const;
    /// Back through continuations and in-out pins. Null if it starts nowhere.
    fbd::Wiring::Source sourceOf(const fbd::Feed& feed) const;

    const LiveValues* live_;
    std::shared_ptr<const DiagramState> state_;
    std::optional<fbd::Wiring> wiring_;
    std::unordered_map<fbd::Id, NodeItem*> nodes_;
    std::vector<WireItem*> wires_;
    ValueLayer* values_ = nullptr;
    QRectF content_;
    Selection selection_;
    std::optional<assist::Instance> instance_;
    mutable std::map<PinRef, assist::LiveName> names_;
    mutable std::map<std::string, sem::SharedRole> roles_;
};

}  // namespace bumpless
