#include "compiler/backend/image/start_up.h"

#include "compiler/project/settings/setting.h"

namespace bumpless::build {

bytecode::StartUp startUpOf(const SourceFile& file) {
    const settings::Document document(file);
    const settings::Setting section = document.read("start_up");
    bytecode::StartUp startUp;
    startUp.windUpScans = static_cast<std::uint32_t>(section["wind_up_scans"].whole());
    startUp.loopsToManual = section["loops_to_manual"].flag();
    return startUp;
}

}  // namespace bumpless::build
