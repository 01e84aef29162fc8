#pragma once

#include <QWidget>

#include "monitor/views/session.h"

class QLineEdit;
class QTreeWidget;
class QTreeWidgetItem;

namespace bumpless {

/// A list of live variables, in which structures, arrays and instances open.
class WatchView : public QWidget {
    Q_OBJECT

public:
    enum Column { Name, Value, Prepared, Type };

    explicit WatchView(Session& session);

    void add(const QString& name);
    void clear();
    QStringList names() const;

private:
    QTreeWidgetItem* makeItem(const QString& label, const QString& name) const;
    void describe(QTreeWidgetItem* item) const;
    void expand(QTreeWidgetItem* item);
    void refresh();
    void offerNames();
    void setPrepared(bool forced);

    Session& session_;
    std::shared_ptr<const symbols::Symbols> symbols_;
    QLineEdit* entry_;
    QTreeWidget* tree_;
};

}  // namespace bumpless
