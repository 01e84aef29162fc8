#pragma once

#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::fbd {

/// The nodes that execute, in their order: by their own numbers where they have them; else by data flow, then from
/// top to bottom, then from left to right. A loop is opened after a variable if it has one, else at its leftmost node.
std::vector<Id> executionOrder(const Diagram& diagram);

/// Places in that order, from 1.
using Ranks = std::unordered_map<Id, std::size_t>;
Ranks ranksOf(const std::vector<Id>& order);

/// Whether the wire from `source` brings `reader` the value of the previous scan.
bool readsPreviousScan(const Ranks& ranks, const Node& reader, const Node& source);

/// Numbers the nodes so that they execute in this order wherever they lie.
void fixOrder(Diagram& diagram, const std::vector<Id>& order);

}  // namespace bumpless::fbd
