#pragma once

#include "app/studio/accounts/station_records_page.h"
#include "runtime/core/protocol/access.h"

class QTreeWidget;

namespace bumpless {

/// The connected station's accounts and their roles, for an administrator to change.
class AccountsPage : public StationRecordsPage {
    Q_OBJECT

public:
    explicit AccountsPage(Session& session);

    /// Asks for the present and the new password of the account that is signed in, and signs in again with it.
    static void changeOwnPassword(QWidget* parent, Session& session);

private:
    Errand fetch() override;
    void clear() override { fill({}); }
    void fill(const protocol::AccountList& list);
    const protocol::Account* selected() const;
    void edit(const std::optional<protocol::Account>& account);
    void remove(const std::string& name);

    QTreeWidget* table_;
    std::vector<protocol::Account> accounts_;
};

}  // namespace bumpless
