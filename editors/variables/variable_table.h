#pragma once

#include <QWidget>

namespace bumpless {

class Workspace;

/// The declaration table, for the globals or for any POU.
class VariableTable : public QWidget {
    Q_OBJECT

public:
    explicit VariableTable(Workspace& workspace);
};

}  // namespace bumpless
