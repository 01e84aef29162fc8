#pragma once

#include <QTreeWidget>
#include <set>
#include <tuple>

#include "monitor/views/session.h"
#include "runtime/core/message.h"

namespace bumpless {

class Notice;
class StationDrawing;

/// The connected station as a drawing, above what has happened to its units.
class StationView : public QWidget {
    Q_OBJECT

public:
    /// `commands` get buttons above the drawing.
    StationView(Session& session, const QList<QAction*>& commands);

protected:
    void showEvent(QShowEvent*) override { refresh(); }

private:
    /// An event outlives the runtime that reported it for as long as this view is connected to the station.
    struct Entry {
        std::int64_t time;
        std::size_t place;  // among those of its unit with the same time
        std::string unit;
        Message text;
        bool abnormal;

        auto key() const { return std::tie(time, place, unit, text.english(), abnormal); }
        auto operator<=>(const Entry& other) const { return key() <=> other.key(); }
    };

    void refresh();
    void listEvents();

    Session& session_;
    Notice* warnings_;
    StationDrawing* drawing_;
    QTreeWidget* events_;
    std::set<Entry> entries_;
};

}  // namespace bumpless
