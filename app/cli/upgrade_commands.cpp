#include <poll.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>

#include "app/cli/command.h"
#include "app/cli/connection.h"
#include "compiler/project/project.h"
#include "runtime/linux/boot/api/signing.h"
#include "upgrade/procedure/procedure.h"
#include "upgrade/procedure/report.h"
#include "upgrade/procedure/steps.h"

namespace bumpless::cli {
namespace {

using upgrade::Goal;
using upgrade::Procedure;
using Kind = Parameter::Kind;

/// Names the file in what `use` throws.
auto withFile(const std::string& path, auto use) {
    const std::string content = readFile(path);
    try {
        return use(content);
    } catch (const std::runtime_error& error) {
        throw std::runtime_error("cannot package with " + path + ": " + error.what());
    }
}

Exit package(const Arguments& arguments) {
    const std::string notes = arguments.has("--notes") ? readFile(arguments.value("--notes")) : "";
    const std::string binary = arguments.value("BINARY"), output = arguments.value("-o,--output");
    for (const std::string& input : {binary, arguments.value("--key")}) {
        if (std::error_code none; std::filesystem::equivalent(input, output, none))
            throw UsageError("the package would replace " + input);
    }
    std::string executable;
    const boot::Software software = withFile(binary, [&](const std::string& content) {
        executable = content;
        return boot::describeExecutable(content, arguments.value("--version"), notes);
    });
    const std::string bytes = withFile(
        arguments.value("--key"), [&](const std::string& key) { return boot::makePackage(software, executable, key); });
    writeFileAtomically(output, bytes);
    if (!boot::formatsIn(executable))
        std::cerr << "warning: " << binary << " states no formats; is it a bumpless-runtime?\n";
    std::cout << output << ": version " << software.version << " for " << software.architecture << ", signed with key "
              << boot::keyName(boot::Package(bytes).signer()) << '\n';
    return Exit::Done;
}

/// The procedure in a terminal.
class Guide {
public:
    explicit Guide(const Arguments& arguments)
        : arguments_(arguments), target_(targetOf(arguments)), procedure_(target_) {
        if (target_.isSerial())
            throw std::runtime_error(
                "a microcontroller cannot be upgraded online; new firmware goes on with a programmer");
        procedure_.look();
    }

    Exit upgrade() {
        procedure_.aimAt(Goal::ofPackage(arguments_.value("PACKAGE")));
        return guarded(&Guide::goForward);
    }

    Exit rollBack() {
        const upgrade::Journal* open = procedure_.station().openJournal();
        if (open != nullptr && (open->kind == upgrade::Kind::Upgrade || open->goingBack))
            return guarded(&Guide::goBack);
        procedure_.aimAt(Goal::ofRollback(procedure_.station()));
        return guarded(&Guide::goForward);
    }

private:
    /// However it ends, the user learns what is running now.
    Exit guarded(void (Guide::*work)()) {
        std::string failure;
        try {
            (this->*work)();
        } catch (const std::runtime_error& error) {
            failure = error.what();
        }
        const auto& journal = procedure_.journal();
        if (journal) std::cout << '\n' << procedure_.station().condition().english() << std::endl;
        if (journal && arguments_.has("--report"))
            writeFileAtomically(arguments_.value("--report"), report(*journal, target_.name).english());
        if (failure.empty()) return Exit::Done;
        if (journal && journal->open()) {
            failure += std::string("\nThe ") + wordFor(journal->kind).text + " is unfinished. " +
                       (journal->goingBack ? "'bumpless rollback' finishes going back."
                        : journal->kind == upgrade::Kind::Upgrade
                            ? "The same command resumes it, and 'bumpless rollback' takes it back."
                            : "The same command resumes it.");
        }
        throw std::runtime_error(failure);
    }

    void goForward() {
        const Goal& goal = procedure_.goal();
        const auto checks = procedure_.check();
        std::cout << checksText(checks).english() << std::flush;
        std::string failures;
        for (const upgrade::Check& check : checks) {
            if (check.result == upgrade::Check::Result::Failed)
                failures += "\n  " + check.title.english() + ": " + check.found.english();
        }
        if (!failures.empty())
            throw std::runtime_error(std::string("the checks block the ") + wordFor(goal.kind).text + ":" + failures);
        if (arguments_.has("--check")) return;
        if (!goal.to->notes.empty()) std::cout << "\nRelease notes:\n" << goal.to->notes << '\n';
        if (procedure_.station().openJournal() != nullptr)
            std::cout << "\nThis resumes an unfinished " << wordFor(goal.kind).text << ".\n";

        while (const auto step = procedure_.next()) {
            std::cout << "\nStep " << static_cast<int>(*step) << " of 6: " << titleOf(*step, goal.kind).english()
                      << '\n'
                      << procedure_.station().condition().english() << '\n'
                      << effectOf(*step, goal.kind, procedure_.station(), *goal.to).english() << std::endl;
            if (!confirmed("Go on?")) {
                if (procedure_.station().openJournal() != nullptr) goBack();
                throw std::runtime_error(std::string("the ") + wordFor(goal.kind).text + " was cancelled");
            }
            const bool done = procedure_.perform(*step);
            std::cout << (done ? "Done. " + procedure_.journal()->entries.back().result.english()
                               : "The station has changed meanwhile.")
                      << std::endl;
        }
        if (procedure_.journal()->outcome != upgrade::Outcome::Done)
            throw std::runtime_error("another workstation has taken it back");
        std::cout << "\nBoth units run version " << goal.to->version << ".\n";
    }

    void goBack() {
        std::cout << "\nGoing back: " << effectOfCancelling(procedure_.station()).english() << std::endl;
        if (!confirmed("Go back?")) throw std::runtime_error("nothing more was done");
        procedure_.cancel();
    }

    /// Keeps an eye on the station while it waits. The end of the input stops it all, with no further step.
    bool confirmed(const char* question) {
        constexpr int kLookEveryMs = 500;
        if (arguments_.has("--yes")) return true;
        std::cout << question << " [y/N] " << std::flush;
        std::string answer;
        for (char letter = 0; letter != '\n';) {
            pollfd input{STDIN_FILENO, POLLIN, 0};
            if (poll(&input, 1, kLookEveryMs) <= 0) {
                procedure_.look();
            } else if (read(STDIN_FILENO, &letter, 1) != 1) {
                if (answer.empty()) throw std::runtime_error("there was no answer; --yes goes on without asking");
                break;
            } else if (std::isspace(static_cast<unsigned char>(letter)) == 0) {
                answer += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
            }
        }
        if (isatty(STDIN_FILENO) == 0) std::cout << answer << std::endl;
        return answer == "y" || answer == "yes";
    }

    const Arguments& arguments_;
    client::Target target_;
    Procedure procedure_;
};

}  // namespace

std::vector<Command> upgradeCommands() {
    const Parameter yes{"--yes", "Do not ask before each step", Kind::Flag};
    const Parameter report{"--report", "Save a report: who, when, versions, checks, step times, hold", Kind::One, false,
                           "FILE"};
    return {
        {"package",
         "Make a signed system software package",
         {{"BINARY", "A bumpless-runtime executable", Kind::One, true},
          {"--version", "The version that it is to have", Kind::One, true, "V"},
          {"--key", "An Ed25519 private key, such as a local station's signing.key", Kind::One, true, "FILE"},
          {"--notes", "A text file with release notes", Kind::One, false, "FILE"},
          {"-o,--output", "The package to write", Kind::One, true, "FILE"}},
         package},
        {"upgrade", "Replace the system software of a running pair, or resume doing so",
         withTarget({{"PACKAGE", "From 'bumpless package'", Kind::One, true},
                     {"--check", "Only run the checks", Kind::Flag},
                     yes,
                     report}),
         [](const Arguments& arguments) { return Guide(arguments).upgrade(); }},
        {"rollback", "Go back to the system software from before an upgrade, finished or not",
         withTarget({yes, report}), [](const Arguments& arguments) { return Guide(arguments).rollBack(); }},
    };
}

}  // namespace bumpless::cli
