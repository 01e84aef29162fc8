// Stands in for libFuzzer in an ordinary build: gives a target each file named, and each file in the folders named.

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>

#include "tests/fuzz/target.h"

namespace fs = std::filesystem;

int main(int argc, char** argv) {
    std::vector<fs::path> inputs;
    for (const fs::path given : std::span(argv + 1, argv + argc)) {
        if (fs::is_regular_file(given)) inputs.push_back(given);
        if (fs::is_directory(given)) std::ranges::copy(fs::directory_iterator(given), std::back_inserter(inputs));
    }
    for (const fs::path& input : inputs) {
        std::cout << input.string() << '\n' << std::flush;
        std::ifstream file(input, std::ios::binary);
        const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
        bumpless::test::fuzz(bytes);
    }
    if (inputs.empty()) std::cerr << "There is no input to replay.\n";
    return inputs.empty() ? 1 : 0;
}
