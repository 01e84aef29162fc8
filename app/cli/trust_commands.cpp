// Pinned certificates.

#include <iostream>

#include "app/cli/command.h"
#include "app/cli/table.h"
#include "monitor/client/trust.h"

namespace bumpless::cli {
namespace {

using Kind = Parameter::Kind;

client::Target addressesOf(const Arguments& arguments) {
    return client::Target::fromAddresses(arguments.value("ADDRESSES"), {}, {}, arguments.value("--fingerprint"));
}

Exit listPins(const Arguments&) {
    std::vector<Row> rows{{"Address", "Fingerprint"}};
    for (const auto& [address, fingerprint] : client::pins()) rows.push_back({address, fingerprint});
    printTable(rows);
    return Exit::Done;
}

Exit addPin(const Arguments& arguments) {
    const client::Target target = addressesOf(arguments);
    client::pin(target);
    std::cout << "Pinned " << target.fingerprint << " for " << target.name << '\n';
    return Exit::Done;
}

Exit forgetPin(const Arguments& arguments) {
    const client::Target target = addressesOf(arguments);
    if (!client::forget(target)) throw std::runtime_error("no certificate is pinned for " + target.name);
    std::cout << "Forgot the certificate of " << target.name << '\n';
    return Exit::Done;
}

}  // namespace

std::vector<Command> trustCommands() {
    const Parameter addresses{"ADDRESSES", "HOST:PORT[,HOST:PORT]", Kind::One, true};
    return {
        {"trust list", "List the certificates that are pinned", {}, listPins},
        {"trust add",
         "Pin a station's certificate, in place of any other",
         {addresses, {"--fingerprint", "As in the station's credentials.json", Kind::One, true, "SHA256"}},
         addPin},
        {"trust forget", "Drop a pinned certificate, so that the next contact is a first one", {addresses}, forgetPin},
    };
}

}  // namespace bumpless::cli
