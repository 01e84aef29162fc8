// Who is signed in, the station's accounts, and its audit trail.

#include <QMenu>

#include "app/studio/accounts/accounts_page.h"
#include "app/studio/accounts/audit_page.h"
#include "app/studio/accounts/sign_in.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"
#include "monitor/client/trust.h"
#include "monitor/views/session.h"

namespace bumpless {

void addAccessFeature(Shell& shell) {
    constexpr auto kMenu = Shell::Menu::Station;
    Session& session = shell.session();
    shell.menu(kMenu)->addSeparator();
    QAction* other = shell.addCommand({"signInAs", Shell::tr("Si&gn in as…"), kMenu}, [&shell, &session] {
        signInAgain(&shell, session.target(), [&session](client::Target target) { session.open(std::move(target)); });
    });
    QAction* password = shell.addCommand({"changePassword", Shell::tr("Change &my password…"), kMenu},
                                         [&shell, &session] { AccountsPage::changeOwnPassword(&shell, session); });
    shell.addCommand({"accounts", Shell::tr("Acc&ounts"), kMenu}, [&shell, &session] {
        shell.showPage("accounts", Shell::tr("Accounts"), [&] { return new AccountsPage(session); });
    });
    shell.addCommand({"audit", Shell::tr("Au&dit trail"), kMenu}, [&shell, &session] {
        shell.showPage("audit", Shell::tr("Audit trail"), [&] { return new AuditPage(session); });
    });
    const auto enable = [=, &session] {
        const client::Target& target = session.target();
        other->setEnabled(session.state() != Session::State::Offline && !target.user.empty());
        password->setEnabled(session.state() == Session::State::Online && signedInByName(target));
    };
    enable();
    QObject::connect(&session, &Session::updated, other, enable);
}

}  // namespace bumpless
