#pragma once

#include <QWidget>
#include <optional>

#include "app/studio/shell/waiting_form.h"
#include "runtime/core/protocol/status.h"

class QAbstractItemView;
class QActionGroup;
class QToolBar;

namespace bumpless {

class Notice;
class Session;

/// A page with a list that is fetched from the connected station: whenever it is shown, and whenever the station or
/// the account changes. While there is none to show, it says why.
class StationRecordsPage : public QWidget {
    Q_OBJECT

protected:
    /// It takes one of the `roles` to see the list; without, the page says `forbidden`.
    StationRecordsPage(Session& session, protocol::Roles roles, const QString& forbidden);

    /// Ends the construction.
    void arrange(QAbstractItemView* list, QWidget* footer);
    virtual Errand fetch() = 0;
    virtual void clear() = 0;

    void reload();
    void setHint(const QString& text);
    void warn(const QString& text);
    void showEvent(QShowEvent* event) override;

    Session& session_;
    QToolBar* tools_;

private:
    QString obstacle() const;
    void followSession();

    const protocol::Roles roles_;
    const QString forbidden_;
    QAbstractItemView* list_ = nullptr;
    Notice* warning_;
    QActionGroup* actions_;
    std::optional<QStringList> seen_;
    int fetches_ = 0;
};

}  // namespace bumpless
