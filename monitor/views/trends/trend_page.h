#pragma once

#include <QWidget>

#include "monitor/views/trends/trend_canvas.h"

class QComboBox;
class QToolBar;

namespace bumpless {

class Notice;

/// The trend groups, with the means to move through time and to export.
class TrendPage : public QWidget {
    Q_OBJECT

public:
    enum class Access { Look, Edit };

    TrendPage(Historian& historian, Access access);

    /// Shows the minutes round a moment, in a group that has the variable.
    void showMoment(const std::string& variable, Time time);

private:
    void addGroupTools(QToolBar* tools);
    void addTimeTools(QToolBar* tools);
    void askForFile(const QString& suffix, void (TrendPage::*write)(const QString&));
    void exportCsv(const QString& path);
    void exportPng(const QString& path);
    void askForName(const QString& title, const QString& name, const std::function<void(std::string)>& accepted);

    void listGroups();
    void showGroup();
    void showState();
    /// The shown group, which is empty if there is none.
    trends::Group group() const;
    void editGroup(const QString& title, const std::function<void(trends::Group&)>& change);
    void addPens(const QStringList& names, std::size_t plot);
    void editPen(TrendCanvas::PenPlace place);
    void showPenMenu(TrendCanvas::PenPlace place, const QPoint& position);

    Historian& historian_;
    const Access access_;
    TrendCanvas* canvas_;
    QComboBox* groups_;
    Notice *problem_, *state_;
    std::optional<trends::Group> passing_;  // for a variable that no group has; it is listed last
};

}  // namespace bumpless
