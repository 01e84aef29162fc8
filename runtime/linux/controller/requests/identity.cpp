#include "runtime/linux/controller/requests/identity.h"

#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::controller {

protocol::Identity identityOf(const unit::Folder& folder, accounts::Accounts& accounts) {
    const auto textIn = [](const std::string& path) { return os::readFile(path).value_or(""); };
    return {textIn(folder.settings()), textIn(folder.privateKey()), textIn(folder.certificate()),
            textIn(boot::trustedKeysFile(folder)), accounts.all()};
}

void assumeIdentity(const unit::Folder& folder, accounts::Accounts& accounts, const protocol::Identity& identity,
                    const std::string& caller) {
    unit::fingerprintOf(identity.certificate, identity.privateKey);  // before anything changes
    accounts.restore(identity.accounts, caller);
    for (const std::string& key : boot::publicKeysIn(identity.trustedKeys)) boot::trust(folder, key);
    os::StagedFile key(folder.privateKey(), identity.privateKey),
        certificate(folder.certificate(), identity.certificate);
    key.commit();
    certificate.commit();  // the servers watch this one
}

}  // namespace bumpless::controller
