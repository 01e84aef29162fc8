#include "app/cli/reference.h"

#include <algorithm>
#include <set>

#include "app/local_station/kind.h"

namespace bumpless::cli {
namespace {

bool isOption(const Parameter& parameter) { return parameter.name.starts_with('-'); }

std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text) escaped += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
    return escaped;
}

std::string spelling(const Parameter& parameter) {
    const std::string value = parameter.valueName.empty() ? "" : " " + parameter.valueName;
    return parameter.name + value + (parameter.kind == Parameter::Kind::Many ? "..." : "");
}

std::string offer(const std::string& pattern, const std::string& words) {
    return "    " + pattern + ") words='" + words + "' ;;\n";
}

}  // namespace

std::string manualPage(std::span<const Command> commands) {
    std::string page =
        ".TH BUMPLESS 1 \"\" Bumpless \"User Commands\"\n"
        ".SH NAME\nbumpless \\- the command line for IEC 61131-3 controllers\n"
        ".SH SYNOPSIS\n.B bumpless\n.I COMMAND\n.RI [ ARGUMENT ...]\n"
        ".SH DESCRIPTION\n" +
        roff(kSummary) + "\n.SH COMMANDS\n";
    for (const Command& command : commands) {
        page += ".SS " + command.name + "\n" + roff(command.help) + "\n";
        for (const Parameter& parameter : command.parameters) {
            page += ".TP\n\\fB" + roff(spelling(parameter)) + "\\fR" + (parameter.required ? " (required)\n" : "\n") +
                    roff(parameter.help) + "\n";
        }
    }
    return page +
           ".SH EXIT STATUS\n0 done; 1 refused or failed; 2 wrong usage; 3 the control program faulted.\n"
           ".SH SEE ALSO\n.BR bumpless-studio (1),\n.BR bumpless-boot (1),\n.BR bumpless-plant (1)\n";
}

std::string bashCompletion(std::span<const Command> commands) {
    std::string kinds, cases;
    for (const station::KindInfo& info : station::kKinds) kinds += std::string(info.name) + " ";
    std::map<std::string, std::set<std::string>> groups;
    for (const Command& command : commands) {
        const std::size_t space = command.name.find(' ');
        groups[""].insert(command.name.substr(0, space));
        if (space != std::string::npos)
            groups[command.name.substr(0, space + 1)].insert(command.name.substr(space + 1));
        std::string options = "--help";
        for (const Parameter& parameter : command.parameters) {
            if (isOption(parameter)) options += " " + parameter.name;
        }
        std::ranges::replace(options, ',', ' ');
        cases += offer("'" + command.name + " '*'|-'*", options);
    }
    for (const auto& [group, names] : groups) {
        std::string words;
        for (const std::string& name : names) words += name + " ";
        cases += offer("'" + group + "|'*", words);
    }
    // The case is of the words so far, a bar, and the word being typed. With no offer the shell completes file names.
    return "_bumpless() {\n"
           "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[*]:1:COMP_CWORD-1} words=\n"
           "    case \"${before:+$before }|$word\" in\n" +
           offer("*' --kind |'*", kinds) + offer("*' --engine |'*", "interpreter native") + cases +
           "    esac\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
           "}\n"
           "complete -o default -F _bumpless bumpless\n";
}

}  // namespace bumpless::cli
