#pragma once

#include "compiler/tooling/exchange/exchange.h"

class QWidget;

namespace bumpless {

class EditorTabs;
class Workspace;

/// A table of what became of each part of an import into this workspace, and of the errors that are left.
QWidget* makeImportReport(Workspace& workspace, EditorTabs& tabs, const std::vector<exchange::Note>& notes);

}  // namespace bumpless
