// Backing a station up, and rebuilding it.

#include <iostream>

#include "app/cli/connection.h"
#include "app/cli/status_report.h"
#include "upgrade/procedure/backup.h"

namespace bumpless::cli {
namespace {

Exit backUp(const Arguments& arguments) {
    const client::Target target = targetOf(arguments);
    const upgrade::Backup backup = upgrade::Backup::of(target);
    for (const client::Kept& kept : client::keptAsideIn(client::Client(target).units()))
        std::cerr << "warning: the newer data that is kept aside as " << kept.label() << " is not in the backup\n";
    backup.save(arguments.value("-o"));
    std::cout << "Saved " << (backup.snapshot.empty() ? "" : "the application, its retained values, ")
              << "the accounts and the keys of " << backup.station << " in " << arguments.value("-o") << '\n'
              << "Keep that file as safe as a password\n";
    return Exit::Done;
}

Exit recoverStation(const Arguments& arguments) {
    const upgrade::Backup backup = upgrade::Backup::load(arguments.value("FILE"));
    const client::Target target = targetOf(arguments);
    for (const Message& difference : upgrade::checkRecovery(target, backup))
        std::cerr << "warning: " << difference.english() << '\n';
    announce(arguments, target.name + " gets the certificate, keys and accounts that " + backup.station + " had at " +
                            timeText(backup.time) + ". The account " + target.user + " keeps its password." +
                            (backup.snapshot.empty() ? ""
                                                     : " The application then starts, and drives the outputs. Make "
                                                       "sure that the original station is not controlling the plant."));
    const client::Target recovered = upgrade::recover(target, backup);
    std::cout << "Recovered " << target.name << ". Its certificate is now " << recovered.fingerprint << '\n';
    return Exit::Done;
}

}  // namespace

std::vector<Command> backupCommands() {
    return {
        {"backup", "Save all that a station needs to be rebuilt, keys included",
         withTarget({{"-o", "The file to write", Parameter::Kind::One, true, "FILE"}}), backUp},
        {"recover", "Put a backup on a blank station, and start its application",
         withTarget({{"FILE", "Written by backup", Parameter::Kind::One, true},
                     {"--yes", "Do not ask first", Parameter::Kind::Flag}}),
         recoverStation},
    };
}

}  // namespace bumpless::cli
