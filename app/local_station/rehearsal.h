#pragma once

#include "monitor/client/target.h"

namespace bumpless {

/// A local pair that runs a control loop, and a package to upgrade it with. The pair stops with this object.
class Rehearsal {
public:
    /// Replaces what is in `folder`. The controller's programs are in `programFolder`, or else beside this one.
    /// It blocks for a moment, and throws std::runtime_error.
    Rehearsal(const std::string& folder, const std::string& programFolder);
    Rehearsal(const Rehearsal&) = delete;
    ~Rehearsal();

    client::Target target() const;
    const std::string& package() const { return package_; }

private:
    void setUp(const std::string& programFolder) const;
    void stop() const;

    std::string station_, package_;
};

}  // namespace bumpless
