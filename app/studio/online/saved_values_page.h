#pragma once

#include <QFileDialog>
#include <QTimer>

#include "monitor/client/saved_values.h"

class QCheckBox;
class QLineEdit;
class QTableView;
class QToolBar;

namespace bumpless {

class Notice;
class SavedValuesTable;
class Session;
class SiftedRows;
class Workspace;

/// Saves a controller's values, compares saved ones with it and loads them, and takes live ones into the project.
class SavedValuesPage : public QWidget {
    Q_OBJECT

public:
    /// `workspace` is null while no project is open.
    SavedValuesPage(Session& session, Workspace* workspace);

private:
    using Values = std::shared_ptr<const std::vector<client::NamedValue>>;

    QAction* addAct(QToolBar* tools, const QString& text, const std::function<void()>& act);
    void chooseFile(QFileDialog::AcceptMode mode, const std::function<void(const QString&)>& use);
    void attempt(const std::function<void()>& act);
    void read();
    void open(const QString& path);
    void adopt(std::vector<client::NamedValue> values, const QString& origin);
    void compare();
    void list(std::vector<client::ComparedValue> compared);
    /// The selected rows, or without a selection all.
    std::vector<client::ComparedValue> chosenRows() const;
    void load();
    void takeAsInitial();
    void report(const QString& done, const std::vector<Message>& problems);
    void updateActs();

    Session& session_;
    Workspace* workspace_;
    Values values_ = std::make_shared<std::vector<client::NamedValue>>();
    std::shared_ptr<const change::Application> running_;
    QString origin_;
    QTimer next_;
    QLineEdit* names_;
    QCheckBox* onlyDifferences_;
    Notice *summary_, *outcome_;
    SavedValuesTable* model_;
    QTableView* table_;
    SiftedRows* rows_;
    QAction *read_, *save_, *load_, *take_;
};

}  // namespace bumpless
