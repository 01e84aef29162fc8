#include "app/studio/accounts/sign_in.h"

#include <QCoreApplication>
#include <QFormLayout>
#include <QLineEdit>

#include "app/studio/shell/waiting_form.h"
#include "monitor/client/client.h"
#include "monitor/client/trust.h"
#include "monitor/views/notice.h"

namespace bumpless {
namespace {

using Role = Theme::Role;
using Then = Errand::result_type;
using Verdict = client::Contact::Verdict;

class SignIn {
    Q_DECLARE_TR_FUNCTIONS(SignIn)
};

/// In two lines of four groups, to be compared by eye.
QLabel* fingerprintLabel(const std::string& fingerprint) {
    QString text;
    for (std::size_t at = 0; at < fingerprint.size(); at += 8) {
        text += QString(at == 0 ? "" : at == 32 ? "\n" : " ") + fingerprint.substr(at, 8).c_str();
    }
    auto* label = new QLabel(text);
    label->setFont(Theme::codeFont());
    return label;
}

Errand logIn(WaitingForm* form, const client::Target& target, const SignedIn& done) {
    return [=] {
        client::Client(target).status();
        return [=] {
            form->accept();
            done(target);
        };
    };
}

void askToPin(WaitingForm* signInForm, client::Target target, const client::Contact& contact, const SignedIn& done) {
    const bool changed = contact.verdict == Verdict::Changed;
    auto* form =
        new WaitingForm(signInForm, changed ? SignIn::tr("Pin the new certificate") : SignIn::tr("Trust and sign in"));
    form->setObjectName(changed ? "changedCertificate" : "firstContact");
    form->setWindowTitle(changed ? SignIn::tr("The certificate has changed") : SignIn::tr("First contact"));
    const QString address = QString::fromStdString(contact.address);
    auto* heading = new Notice(changed ? Role::Fault : Role::Text,
                               changed ? SignIn::tr("Stop: the certificate of %1 has changed.").arg(address)
                                       : SignIn::tr("This is the first contact with %1.").arg(address));
    QFont bold = heading->font();
    bold.setBold(true);
    heading->setFont(bold);
    form->rows()->addRow(heading);
    form->rows()->addRow(new Notice(
        Role::Text,
        changed
            ? SignIn::tr("Either the station has been set up anew, or another machine answers in its place. Your "
                         "password has not been sent. Go on only with the new fingerprint from whoever set it up.")
            : SignIn::tr("Compare its certificate with the fingerprint in the station's credentials.json. From then "
                         "on, your password goes to no other.")));
    if (changed) form->rows()->addRow(SignIn::tr("Pinned"), fingerprintLabel(contact.pinned));
    form->rows()->addRow(changed ? SignIn::tr("Offered now") : SignIn::tr("Fingerprint"),
                         fingerprintLabel(contact.offered));
    QLineEdit* typed = changed ? form->addField("fingerprint", SignIn::tr("New fingerprint")) : nullptr;
    if (typed) typed->setPlaceholderText(SignIn::tr("From the station's credentials.json"));
    target.fingerprint = contact.offered;
    form->ask([=]() -> Errand {
        if (typed && typed->text().remove(':').remove(' ').toLower().toStdString() != target.fingerprint) {
            throw std::runtime_error(SignIn::tr("That is not the fingerprint that is offered.").toStdString());
        }
        return [=] {
            client::pin(target);
            return [=] {
                form->accept();
                signInForm->run(logIn(signInForm, target, done));
            };
        };
    });
}

QString userIn(const QLineEdit* field) {
    const QString user = field->text().trimmed();
    if (user.isEmpty()) throw std::runtime_error(SignIn::tr("Name an account.").toStdString());
    return user;
}

}  // namespace

void signIn(QWidget* parent, const QString& addresses, const QString& user, SignedIn done) {
    auto* form = new WaitingForm(parent, SignIn::tr("Sign in"));
    QLineEdit* address = form->addField("address", SignIn::tr("Address"), addresses);
    address->setPlaceholderText(SignIn::tr("Host:port, or for a pair both, with a comma"));
    QLineEdit* name = form->addField("user", SignIn::tr("Account"), user);
    QLineEdit* password = form->addPassword("password", SignIn::tr("Password"));
    form->ask([=, done = std::move(done)]() -> Errand {
        const client::Target wanted = client::Target::fromAddresses(
            address->text().remove(' ').toStdString(), userIn(name).toStdString(), password->text().toStdString(), {});
        return [=]() -> Then {
            const client::Contact contact = client::makeContact(wanted);
            if (contact.verdict != Verdict::Known) return [=] { askToPin(form, wanted, contact, done); };
            client::Target known = wanted;
            known.fingerprint = contact.pinned;
            return logIn(form, known, done)();
        };
    });
}

void signInAgain(QWidget* parent, const client::Target& station, SignedIn done) {
    auto* form = new WaitingForm(parent, SignIn::tr("Sign in"));
    form->rows()->addRow(SignIn::tr("Station"), new Notice(Role::Text, QString::fromStdString(station.name)));
    QLineEdit* name = form->addField("user", SignIn::tr("Account"));
    QLineEdit* password = form->addPassword("password", SignIn::tr("Password"));
    if (!station.folder.empty()) name->setPlaceholderText(SignIn::tr("Empty for the local station's own"));
    form->ask([=, done = std::move(done)] {
        client::Target own = station;
        own.ownLogin = false;
        const bool wantsOwn = !station.folder.empty() && name->text().isEmpty();
        return logIn(
            form, wantsOwn ? own.refreshed() : station.as(userIn(name).toStdString(), password->text().toStdString()),
            done);
    });
}

}  // namespace bumpless
