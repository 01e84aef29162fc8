#pragma once

// A system software package: an executable, and a signed description of it.

#include <span>
#include <vector>

#include "runtime/linux/boot/api/formats.h"

namespace bumpless::boot {

inline constexpr std::uint32_t kMaxPackageSize = 256 << 20;

struct Software {
    std::string version;
    std::string sha256;  ///< Of the executable.
    std::uint64_t size = 0;
    std::string architecture;
    Formats formats;
    std::string notes;

    bool operator==(const Software& other) const { return version == other.version && sha256 == other.sha256; }
    bool runsOn(const std::string& machine) const {
        return architecture == machine || architecture == kAnyArchitecture;
    }
};

/// Describes an executable. Throws std::runtime_error if it is none, or if the version is not a plain word.
/// One that states no formats is taken to speak this program's own.
Software describeExecutable(std::string_view executable, const std::string& version, const std::string& notes = {});

std::string makePackage(const Software& software, std::string_view executable, const std::string& privateKey);

class Package {
public:
    /// Throws std::runtime_error, with the cause, unless it is whole and its signature fits. Anyone can sign, so ask
    /// signedByOneOf() as well.
    explicit Package(std::string bytes);

    const Software& software() const { return software_; }
    const std::string& signer() const { return signer_; }
    bool signedByOneOf(std::span<const std::string> publicKeys) const;

    const std::string& bytes() const { return bytes_; }
    std::string_view executable() const { return std::string_view(bytes_).substr(bytes_.size() - software_.size); }

private:
    std::string bytes_;
    Software software_;
    std::string signer_;
};

void describe(auto& visit, Formats& formats) {
    visit(1, formats.oldestImage);
    visit(2, formats.newestImage);
    visit(3, formats.state);
    visit(4, formats.protocol);
    visit(5, formats.upgrade);
}

void describe(auto& visit, Software& software) {
    visit(1, software.version);
    visit(2, software.sha256);
    visit(3, software.size);
    visit(4, software.architecture);
    visit(5, software.formats);
    visit(6, software.notes);
}

}  // namespace bumpless::boot
