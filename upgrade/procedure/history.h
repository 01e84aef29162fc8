#pragma once

#include "monitor/historian/archive/sqlite.h"
#include "upgrade/procedure/journal.h"

namespace bumpless::upgrade {

/// The upgrades and rollbacks that a workstation has worked on. Failures throw std::runtime_error.
class History {
public:
    struct Item {
        std::string station;
        Journal journal;
    };

    explicit History(const std::string& path);

    /// Replaces an earlier state of the same journal.
    void keep(const Item& item);
    /// The newest first.
    std::vector<Item> items();

private:
    sqlite::Connection file_;
};

}  // namespace bumpless::upgrade
