#pragma once

#include <QLineEdit>

#include "compiler/syntax/source.h"
#include "resources/theme/icons.h"

class QStandardItemModel;

namespace bumpless {

class Shell;

/// One field that reaches POUs, types, variables and commands.
class SearchBox : public QLineEdit {
    Q_OBJECT

public:
    explicit SearchBox(Shell& shell);

    QSize sizeHint() const override;

private:
    struct Hit {
        QString name, detail;
        Icon symbol;
        std::function<void()> open;
    };

    void search();
    void findInProject(const QString& sought);
    void findCommands(const QString& sought);
    void open(int row);

    Shell& shell_;
    QStandardItemModel* shown_;
    std::vector<Hit> hits_;
};

}  // namespace bumpless
