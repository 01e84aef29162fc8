#pragma once

#include <array>
#include <optional>

#include "runtime/linux/boot/api/package.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::boot {

/// The system software that a unit has: two slots for packages, and the runtime that was installed with the boot
/// program. One of them is the last good one, and another may be a candidate for that. Failures throw.
class Slots {
public:
    Slots(unit::Folder folder, std::string installedProgram, std::string installedVersion);

    /// The candidate, or else the last good one.
    Software current();
    std::optional<Software> previous();
    std::vector<Software> stored();
    bool hasCandidate() const { return candidate_.has_value(); }
    std::vector<std::string> trustedKeys() const;

    /// Checks the package, and puts it into the slot that does not hold the last good software.
    void load(std::string bytes);
    std::string packageOf(const Software& software);

    void choose(const Software& software);
    void accept(bool keepPrevious);
    /// From the candidate to the last good software, or from that to what came before. False if there is nothing
    /// to go back to. It works even if the disk does not.
    bool fallBack();

    /// Checks the signature of the current software and its executable, and gives the path of that.
    std::string prepare();

private:
    enum Place : std::uint8_t { First = 0, Second = 1, Installed = 2 };

    std::string folderOf(Place slot) const;
    Package open(std::string bytes) const;
    Package open(Place slot) const;
    const std::optional<Software>& contentOf(Place place);
    Place find(const Software& software);
    void save() const;

    unit::Folder folder_;
    std::string installedProgram_, installedVersion_;
    bool stateIsNewer_ = false;
    Place good_ = Installed;
    std::optional<Place> previous_, candidate_;
    std::array<std::optional<Software>, 3> contents_;
    std::array<bool, 3> examined_{};  // reading an executable can wait until the runtime has been started
};

}  // namespace bumpless::boot
