#include "app/studio/accounts/accounts_page.h"

#include <QCheckBox>
#include <QDateTime>
#include <QFormLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QToolBar>
#include <QTreeWidget>

#include "app/studio/shell/forms.h"
#include "monitor/client/accounts.h"
#include "monitor/views/confirm.h"
#include "monitor/views/notice.h"
#include "monitor/views/session.h"
#include "resources/theme/icons.h"

namespace bumpless {
namespace {

using Change = protocol::AccountChange;
using Role = Theme::Role;

struct RoleText {
    protocol::Roles role;
    QString name, rights;
};

QList<RoleText> roleTexts() {
    return {{protocol::kOperator, AccountsPage::tr("Operator"),
             AccountsPage::tr(
                 "Acknowledges alarms, and writes the variables that are marked for operators, within their limits")},
            {protocol::kEngineer, AccountsPage::tr("Engineer"),
             AccountsPage::tr("Downloads, starts and stops, writes and forces")},
            {protocol::kMaintainer, AccountsPage::tr("Maintainer"), AccountsPage::tr("Upgrades and switches over")},
            {protocol::kAdministrator, AccountsPage::tr("Administrator"), AccountsPage::tr("Manages the accounts")}};
}

QWidget* legend() {
    auto* legend = new QWidget;
    auto* rows = new QFormLayout(legend);
    rows->setContentsMargins({});
    rows->setHorizontalSpacing(16);
    rows->setVerticalSpacing(3);
    rows->addRow(AccountsPage::tr("Every account"),
                 new Notice(Role::Secondary, AccountsPage::tr("Watches values, trends and alarms")));
    for (const RoleText& each : roleTexts()) rows->addRow(each.name, new Notice(Role::Secondary, each.rights));
    return legend;
}

/// The result gives the roles that are ticked.
std::function<protocol::Roles()> addRoles(WaitingForm& form, protocol::Roles present) {
    auto* grid = new QGridLayout;
    grid->setColumnStretch(1, 1);
    grid->setHorizontalSpacing(12);
    QList<std::pair<QCheckBox*, protocol::Roles>> boxes;
    for (const RoleText& each : roleTexts()) {
        auto* box = new QCheckBox(each.name);
        box->setObjectName(protocol::roleName(each.role).text);
        box->setChecked((present & each.role) != 0);
        grid->addWidget(box, int(boxes.size()), 0, Qt::AlignTop);
        grid->addWidget(new Notice(Role::Secondary, each.rights), int(boxes.size()), 1);
        boxes.append({box, each.role});
    }
    form.rows()->addRow(AccountsPage::tr("Roles"), grid);
    return [boxes] {
        protocol::Roles roles = 0;
        for (const auto& [box, role] : boxes) roles |= box->isChecked() ? role : 0;
        return roles;
    };
}

}  // namespace

AccountsPage::AccountsPage(Session& session)
    : StationRecordsPage(session, protocol::kAdministrator,
                         tr("Only an administrator sees the accounts. Sign in as one, from the Station menu.")),
      table_(new QTreeWidget) {
    QStringList headings{tr("Account")};
    for (const RoleText& each : roleTexts()) headings << each.name;
    table_->setHeaderLabels(headings << tr("Last changed"));
    table_->setRootIsDecorated(false);
    table_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    table_->header()->setMinimumSectionSize(104);

    tools_->addAction(icon(Icon::Add), tr("Add account…"), this, [this] { edit({}); });
    QAction* change = tools_->addAction(tr("Roles and password…"), this, [this] { edit(*selected()); });
    QAction* drop = tools_->addAction(icon(Icon::Remove), tr("Remove…"), this, [this] { remove(selected()->name); });
    tools_->addSeparator();
    tools_->addAction(tr("Refresh"), this, &AccountsPage::reload);
    const auto enable = [=, this] {
        for (QAction* action : {change, drop}) action->setEnabled(selected() != nullptr);
    };
    enable();
    connect(table_, &QTreeWidget::itemSelectionChanged, this, enable);
    connect(table_, &QTreeWidget::itemActivated, change, &QAction::trigger);
    arrange(table_, legend());
}

Errand AccountsPage::fetch() {
    return [this, target = session_.target()] { return [this, list = client::listAccounts(target)] { fill(list); }; };
}

const protocol::Account* AccountsPage::selected() const {
    const auto items = table_->selectedItems();
    return items.isEmpty() ? nullptr : &accounts_.at(table_->indexOfTopLevelItem(items.front()));
}

void AccountsPage::fill(const protocol::AccountList& list) {
    const std::string chosen = selected() ? selected()->name : "";
    table_->clearSelection();
    table_->clear();
    accounts_ = list.accounts;
    for (const protocol::Account& account : accounts_) {
        const QString name = QString::fromStdString(account.name);
        QStringList cells{account.name == session_.target().user ? tr("%1 (you)").arg(name) : name};
        for (const RoleText& each : roleTexts()) cells << ((account.roles & each.role) != 0 ? "✓" : "");
        const QString time = QDateTime::fromMSecsSinceEpoch(account.changedAt).toString("yyyy-MM-dd hh:mm");
        cells << (account.changedAt == 0 ? tr("Created with the station, with a generated password")
                                         : tr("%1 by %2").arg(time, account.changedBy.c_str()));
        auto* item = new QTreeWidgetItem(table_, cells);
        if (account.name == chosen) table_->setCurrentItem(item);
    }
    warn(list.partnerBehind ? tr("The other unit does not have these accounts yet. It gets them when it is back.")
                            : "");
}

void AccountsPage::edit(const std::optional<protocol::Account>& account) {
    const client::Target target = session_.target();
    auto* form = new WaitingForm(this, account ? tr("Change account") : tr("Add account"));
    QLineEdit* name = form->addField("name", tr("Name"), account ? account->name.c_str() : "");
    name->setEnabled(!account);
    const auto roles = addRoles(*form, account ? account->roles : protocol::kOperator);
    const auto password =
        form->addNewPassword(account ? tr("Empty keeps the present one") : tr("At least 8 characters"));
    form->ask([=, this]() -> Errand {
        Change change{account ? Change::Kind::Change : Change::Kind::Add, name->text().trimmed().toStdString(),
                      roles()};
        if (!account || !password().empty()) change.password = password();
        return [=, this] {
            return [=, this, list = client::changeAccount(target, change)] {
                form->accept();
                fill(list);
                if (change.name == target.user && change.password)
                    session_.open(target.as(target.user, *change.password));
            };
        };
    });
}

void AccountsPage::remove(const std::string& name) {
    const client::Target target = session_.target();
    const Errand errand = [=, this] {
        return [this, list = client::changeAccount(target, {Change::Kind::Remove, name})] { fill(list); };
    };
    confirm(this, tr("Remove account"),
            tr("Remove %1 from %2?\nIts connections end at once. The audit trail keeps what it did.")
                .arg(name.c_str(), target.name.c_str()),
            [this, errand] {
                runErrand(this, errand, [this](const QString& cause) { showError(this, sentenceOf(cause)); });
            });
}

void AccountsPage::changeOwnPassword(QWidget* parent, Session& session) {
    const client::Target target = session.target();
    auto* form = new WaitingForm(parent, tr("Change password"));
    form->rows()->addRow(tr("Account"),
                         new Notice(Role::Text, tr("%1 on %2").arg(target.user.c_str(), target.name.c_str())));
    QLineEdit* current = form->addPassword("password", tr("Present password"));
    const auto next = form->addNewPassword(tr("At least 8 characters"));
    form->ask([=, &session]() -> Errand {
        const protocol::PasswordChange change{current->text().toStdString(), next()};
        return [=, &session] {
            client::changePassword(target, change);
            return [=, &session] {
                form->accept();
                session.open(target.as(target.user, change.next));
            };
        };
    });
}

}  // namespace bumpless
