#include "compiler/project/encoding.h"
#include "compiler/tooling/exchange/exchange.h"
#include "tests/fuzz/compile_anyhow.h"

namespace bumpless::test {

void fuzz(std::span<const std::uint8_t> input) {
    SourceFile file{"project.xml", ""};
    try {
        Encoding encoding;
        file.text = decodeText(asText(input), encoding);
    } catch (const std::runtime_error&) {
        return;
    }
    compileAnyhow(file);
    try {
        const exchange::Imported imported = exchange::importProject(file);
        for (const SourceFile& each : imported.files)
            require(!each.path.starts_with('/') && each.path.find("../") == std::string::npos,
                    "an import stays in its folder");
        exchange::exportProject(imported.name, imported.files);
    } catch (const std::runtime_error& refusal) {
        require(*refusal.what() != '\0', "a refusal has a cause");
    }
}

}  // namespace bumpless::test
