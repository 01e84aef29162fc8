#pragma once

#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::test {

/// Builds a diagram in code. Each node lies below the one before.
class Drawing {
public:
    /// An output by its name, or else the first.
    fbd::Feed pin(fbd::Id node, const std::string& name = {}) const;
    fbd::Id add(fbd::Kind kind, const std::string& text, const std::vector<fbd::Feed>& inputs = {});
    fbd::Feed input(const std::string& text) { return pin(add(fbd::Kind::Input, text)); }
    /// A standard block or function, wired in the order of its pins. A link to node 0 leaves a pin open.
    fbd::Id block(const std::string& type, const std::vector<fbd::Feed>& inputs, const std::string& instance = {},
                  bool withEnable = false);
    fbd::Node& operator[](fbd::Id id) { return *diagram.find(id); }

    /// The PLCopen file of the POU that the ST declares, with this as its body.
    std::string file(const std::string& declarations) const;

    fbd::Diagram diagram;

private:
    fbd::Id place(fbd::Node node, const std::vector<fbd::Feed>& inputs);

    int bottom_ = 0;
};

}  // namespace bumpless::test
