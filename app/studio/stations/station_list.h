#pragma once

#include <QTimer>
#include <QWidget>

#include "app/studio/stations/targets.h"

class QFormLayout;
class QToolBar;
class QTreeWidget;

namespace bumpless {

class BoardPanel;
class Notice;
class Shell;

/// The known stations, with buttons to run and reach them, above what the chosen one is and can do.
class StationList : public QWidget {
    Q_OBJECT

public:
    enum Column { Name, Kind, State, Place };

    explicit StationList(Shell& shell);
    void choose(const QString& place);

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    QToolBar* makeTools();
    const Targets::Entry* chosen() const;
    bool isConnected(const Targets::Entry& entry) const;
    QString stateOf(const Targets::Entry& entry) const;
    QString adviceFor(const Targets::Entry& entry) const;
    void refresh();
    void describe();
    void connectToChosen();
    void askToStop();
    void askForName();

    Shell& shell_;
    Targets& targets_;
    QTreeWidget* list_;
    QFormLayout* facts_;
    Notice *summary_, *able_, *unable_, *remarks_, *advice_, *trouble_;
    BoardPanel* board_;
    QAction *connect_, *start_, *stop_, *rename_, *forget_;
    QTimer surveys_;
};

}  // namespace bumpless
