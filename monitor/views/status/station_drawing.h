#pragma once

#include <QWidget>

#include "runtime/core/protocol/status.h"

namespace bumpless {

/// A station between its two networks: the workstation above, the units with their roles and the link between them,
/// and the I/O devices below. Its accessible description says the same in words.
class StationDrawing : public QWidget {
    Q_OBJECT

public:
    explicit StationDrawing(QWidget* parent = nullptr);
    /// One or two. A unit that the workstation cannot reach has the role Down.
    void setUnits(const std::vector<protocol::UnitStatus>& units);

    QSize minimumSizeHint() const override;

    /// How a part is drawn. Each has its own line style, so that colour is never the only sign.
    enum class Look { Plain, Strong, Doubtful, Broken };
    struct Part {
        QString title, state;
        Look look = Look::Plain;
        QStringList lines = {};
        Look up = Look::Plain, down = Look::Plain;  ///< Its links to the networks above and below it.

        bool operator==(const Part&) const = default;
    };

protected:
    void paintEvent(QPaintEvent*) override;

private:
    QList<Part> units_, devices_;
    std::optional<Part> link_;
};

}  // namespace bumpless
