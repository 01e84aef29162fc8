#include "app/cli/guest_commands.h"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "app/local_station/guest/guests.h"

namespace bumpless::cli {
namespace {

using Kind = Parameter::Kind;

Exit doctor(const Arguments& arguments) {
    const guest::Remarks remarks = station::doctor();
    if (!arguments.has("--json")) {
        std::cout << "For virtualized controllers (--kind vm and vm-pair):\n";
        printRemarks(remarks);
        return Exit::Done;
    }
    nlohmann::ordered_json checks = nlohmann::ordered_json::array();
    for (const guest::Remark& remark : remarks) {
        checks.push_back(
            {{"topic", remark.topic.english()}, {"level", toString(remark.level)}, {"text", remark.text.english()}});
    }
    std::cout << nlohmann::ordered_json{{"checks", checks}}.dump(2, ' ', false,
                                                                 nlohmann::ordered_json::error_handler_t::replace)
              << '\n';
    return Exit::Done;
}

Exit exportStation(const Arguments& arguments) {
    const std::string output = arguments.value("-o,--output");
    const auto remarks = station::exportGuests(arguments.value("DIR"), output, arguments.value("--at", output));
    std::cout << "Wrote libvirt's definitions and the guests' files to " << output << '\n';
    printRemarks(remarks);
    return Exit::Done;
}

}  // namespace

void printRemarks(const guest::Remarks& remarks) {
    std::size_t width = 0;
    for (const guest::Remark& remark : remarks) width = std::max(width, remark.topic.english().size());
    for (const guest::Remark& remark : remarks) {
        std::cout << "  " << std::left << std::setw(9) << toString(remark.level) << std::setw(static_cast<int>(width))
                  << remark.topic.english() << "  " << remark.text.english() << '\n';
    }
}

std::vector<Command> guestCommands() {
    return {
        {"doctor",
         "Report what this host has and lacks for virtualized controllers",
         {{"--json", "Print JSON", Kind::Flag}},
         doctor},
        {"station export",
         "Write a vm or vm-pair station as libvirt domains",
         {{"DIR", "The station's folder", Kind::One, true},
          {"-o,--output", "A new folder, for the definitions, the image and copies of the disks", Kind::One, true,
           "FOLDER"},
          {"--at", "Where that folder will lie on the hypervisor", Kind::One, false, "PATH"}},
         exportStation},
    };
}

}  // namespace bumpless::cli
