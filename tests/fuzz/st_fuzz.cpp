#include "compiler/analysis/checker.h"
#include "compiler/project/encoding.h"
#include "tests/fuzz/compile_anyhow.h"

namespace bumpless::test {

void fuzz(std::span<const std::uint8_t> input) {
    SourceFile file{"main.st", ""};
    try {
        Encoding encoding;
        file.text = decodeText(asText(input), encoding);
    } catch (const std::runtime_error&) {
        return;
    }
    const auto analysis = compileAnyhow(file);

    // As if the middle of the text had just been typed.
    static Checker checker(1);
    checker.check({{file.path, std::string(file.text).erase(file.text.size() / 2, 3)}});
    require(checker.check({file}).diagnostics == analysis->diagnostics, "the quick check agrees with the full one");
}

}  // namespace bumpless::test
