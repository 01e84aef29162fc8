#pragma once

#include <QWidget>

class QLineEdit;
class QTreeWidget;
class QTreeWidgetItem;

namespace bumpless {
namespace symbols {
struct Symbols;
}
class Historian;

/// Globals and program instances under the shortest names that reach them.
QStringList rootNames(const symbols::Symbols& symbols);

/// The names of an application's recordable variables, the shallowest first; not all of them in a large one.
QStringList recordableNames(const symbols::Symbols& symbols);

/// A tree of the application's variables, or without one, a list of the archive's. They are dragged as their names.
class VariablePicker : public QWidget {
    Q_OBJECT

public:
    explicit VariablePicker(Historian& historian);

Q_SIGNALS:
    void chosen(const QString& name);

private:
    void load();
    void fill();
    void addItem(QTreeWidgetItem* parent, const QString& name);

    Historian& historian_;
    QLineEdit* filter_;
    QTreeWidget* tree_;
    QStringList names_;
};

}  // namespace bumpless
