#include "app/studio/accounts/station_records_page.h"

#include <QAbstractItemView>
#include <QActionGroup>
#include <QStyledItemDelegate>
#include <QToolBar>
#include <QVBoxLayout>

#include "monitor/views/notice.h"
#include "monitor/views/session.h"
#include "resources/theme/hint.h"

namespace bumpless {
namespace {

class RoomyCells : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        return QStyledItemDelegate::sizeHint(option, index) + QSize(14, 6);
    }
};

}  // namespace

StationRecordsPage::StationRecordsPage(Session& session, protocol::Roles roles, const QString& forbidden)
    : session_(session),
      tools_(new QToolBar),
      roles_(roles),
      forbidden_(forbidden),
      warning_(new Notice(Theme::Role::Warning)),
      actions_(new QActionGroup(this)) {
    tools_->setIconSize({18, 18});
    tools_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    warning_->setContentsMargins(10, 6, 10, 6);
    warning_->hide();
}

void StationRecordsPage::arrange(QAbstractItemView* list, QWidget* footer) {
    list_ = list;
    actions_->setExclusive(false);
    for (QAction* action : tools_->actions()) actions_->addAction(action);
    list->setItemDelegate(new RoomyCells(list));
    list->setAlternatingRowColors(true);
    list->setFrameShape(QFrame::NoFrame);
    footer->setContentsMargins(10, 8, 10, 8);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools_);
    layout->addWidget(warning_);
    layout->addWidget(list, 1);
    layout->addWidget(footer);
    connect(&session_, &Session::updated, this, &StationRecordsPage::followSession);
    followSession();
}

QString StationRecordsPage::obstacle() const {
    if (session_.state() == Session::State::Offline) return tr("Connect to a station first.");
    if (session_.state() != Session::State::Online) return tr("Waiting for the station…");
    if (session_.target().user.empty()) return tr("A microcontroller has no accounts and no audit trail.");
    return session_.status().allows(roles_) ? QString() : forbidden_;
}

void StationRecordsPage::followSession() {
    const client::Target& target = session_.target();
    const QStringList now{obstacle(), target.name.c_str(), target.user.c_str()};
    if (std::exchange(seen_, now) == now) return;
    clear();
    reload();
}

void StationRecordsPage::showEvent(QShowEvent* event) {
    QWidget::showEvent(event);
    reload();
}

void StationRecordsPage::reload() {
    const int number = ++fetches_;
    const QString why = obstacle();
    actions_->setEnabled(why.isEmpty());
    setHint(why.isEmpty() ? tr("Waiting for the station…") : why);
    if (!why.isEmpty()) warn({});
    if (!why.isEmpty() || !isVisible()) return;
    const auto latest = [this, number, errand = fetch()] {
        return [this, number, then = errand()] {
            if (number == fetches_) then();
        };
    };
    runErrand(this, latest, [this, number](const QString& cause) {
        if (number != fetches_) return;
        clear();
        setHint(sentenceOf(cause));
    });
}

void StationRecordsPage::setHint(const QString& text) { hintWhenEmpty(list_, text); }

void StationRecordsPage::warn(const QString& text) { warning_->tell(text); }

}  // namespace bumpless
