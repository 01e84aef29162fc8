#pragma once

#include <span>
#include <string_view>

namespace bumpless {

struct ExampleFile {
    std::string_view path;  ///< such as "tank/control.st"
    std::string_view text;
};

std::span<const ExampleFile> exampleFiles();

}  // namespace bumpless
