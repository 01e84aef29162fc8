#pragma once

// A plant's control program of any size, for benchmarks and property tests.

#include "compiler/syntax/source.h"

namespace bumpless::test {

/// At least that many lines: process units of about 500 on two cores, each with its own types, globals, functions,
/// interlocks, sequence and program. The seed varies their statements. There are a few warnings, and no errors.
std::vector<SourceFile> largeProject(std::size_t lines, unsigned seed = 1);

/// 300 POUs, of which 60 are diagrams, and 2,000 globals, in 20 areas with a folder each. It has no warnings.
std::vector<SourceFile> siteProject();

std::size_t countLines(const std::vector<SourceFile>& files);

/// All in one file, as some tools export a project.
SourceFile joined(const std::vector<SourceFile>& files);

/// Writes the files, with a project.json, below the folder.
void writeProject(const std::vector<SourceFile>& files, const std::string& folder);

}  // namespace bumpless::test
