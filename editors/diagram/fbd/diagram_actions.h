#pragma once

#include <QObject>
#include <functional>

#include "resources/theme/icons.h"

class QAction;
class QMenu;
class QToolBar;

namespace bumpless {

class Canvas;

/// The commands of a canvas, for its tool bar, its menu and its keys. Each action's object name is a stable id.
class DiagramActions : public QObject {
    Q_OBJECT

public:
    explicit DiagramActions(Canvas& canvas);

    void fillToolBar(QToolBar& tools);
    /// With those that suit the selection.
    void fillMenu(QMenu& menu);

private:
    enum Group { Insert, Pin, Node, Order, Clipboard, Align, Sheet };
    using Test = std::function<bool()>;
    struct Entry {
        QAction* action;
        Group group;
        Test applies, isOn;
    };

    QAction* add(Group group, const QString& id, const QString& text, const QString& key,
                 const std::function<void()>& run, Test applies = {}, Test isOn = {});
    void addInserting();
    void addPinChanges();
    void addNodeChanges();
    void addClipboard();
    void addSheetCommands();
    void update();

    Canvas& canvas_;
    std::vector<Entry> entries_;
};

}  // namespace bumpless
