#include "compiler/backend/image/start_up.h"

#include <nlohmann/json.hpp>
#include <stdexcept>

namespace bumpless::build {

bytecode::StartUp startUpOf(const SourceFile& settings) {
    const auto json = nlohmann::json::parse(settings.text, nullptr, false);
    bytecode::StartUp startUp;
    if (!json.is_object() || !json.contains("start_up")) return startUp;
    const auto refuse = [&](const std::string& cause) {
        throw std::runtime_error(settings.path + ": start_up" + cause);
    };
    const nlohmann::json& section = json["start_up"];
    if (!section.is_object()) refuse(" must be an object");
    for (const auto& [key, value] : section.items()) {
        if (key == "wind_up_scans") {
            if (!value.is_number_unsigned() || value > kMostWindUpScans) {
                refuse("." + key + " must be a whole number from 0 to " + std::to_string(kMostWindUpScans));
            }
            startUp.windUpScans = value;
        } else if (key == "loops_to_manual") {
            if (!value.is_boolean()) refuse("." + key + " must be true or false");
            startUp.loopsToManual = value;
        } else {
            refuse("." + key + " is not a setting; there are wind_up_scans and loops_to_manual");
        }
    }
    return startUp;
}

}  // namespace bumpless::build
