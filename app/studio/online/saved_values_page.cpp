#include "app/studio/online/saved_values_page.h"

#include <QCheckBox>
#include <QHeaderView>
#include <QLineEdit>
#include <QRegularExpression>
#include <QTableView>
#include <QToolBar>
#include <QVBoxLayout>

#include "app/studio/online/saved_values_table.h"
#include "app/studio/shell/forms.h"
#include "compiler/tooling/rewrite/initial_values.h"
#include "editors/document/responsive.h"
#include "editors/document/workspace.h"
#include "monitor/client/online_change.h"
#include "monitor/views/confirm.h"
#include "monitor/views/notice.h"
#include "monitor/views/session.h"
#include "resources/theme/tables.h"
#include "resources/translations/translated.h"

namespace bumpless {

SavedValuesPage::SavedValuesPage(Session& session, Workspace* workspace)
    : session_(session),
      workspace_(workspace),
      names_(new QLineEdit),
      onlyDifferences_(new QCheckBox(tr("Only differences"))),
      summary_(new Notice),
      outcome_(new Notice(Theme::Role::Text)),
      model_(new SavedValuesTable(this)),
      table_(new QTableView),
      rows_(new SiftedRows(model_, table_)) {
    auto *sources = new QToolBar, *acts = new QToolBar;
    names_->setPlaceholderText(tr("Variables, or leave empty for all that are retained"));
    sources->addWidget(names_);
    read_ = addAct(sources, tr("Read from the controller"), [this] { read(); });
    addAct(sources, tr("Open…"),
           [this] { chooseFile(QFileDialog::AcceptOpen, [this](const QString& path) { open(path); }); });
    addAct(sources, tr("Open the last lost values"), [this] {
        const std::string file = client::latestLosses();
        file.empty() ? report(tr("No download or change from this machine has lost a value."), {}) : open(file.c_str());
    });
    save_ = addAct(acts, tr("Save as…"), [this] {
        chooseFile(QFileDialog::AcceptSave, [this](const QString& path) {
            client::writeValuesFile(path.toStdString(), *values_, origin_.toStdString());
            report(tr("Saved in %1.").arg(path), {});
        });
    });
    load_ = addAct(acts, tr("Load into the controller…"), [this] { load(); });
    take_ = addAct(acts, tr("Take live values as initial values"), [this] { takeAsInitial(); });
    acts->addSeparator();
    acts->addWidget(onlyDifferences_);
    acts->addWidget(rows_->filterField());

    table_->setFrameShape(QFrame::NoFrame);
    table_->setSelectionBehavior(QAbstractItemView::SelectRows);
    table_->verticalHeader()->hide();
    shareWidth(table_);
    rows_->setHint(tr("Read values from the controller, or open a file. They are shown beside the live ones."));
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    for (QWidget* part : std::initializer_list<QWidget*>{sources, acts, table_, summary_, outcome_})
        column->addWidget(part, part == table_ ? 1 : 0);
    for (Notice* notice : {summary_, outcome_}) {
        notice->setMargin(6);
        notice->hide();
    }

    connect(names_, &QLineEdit::returnPressed, read_, &QAction::trigger);
    connect(onlyDifferences_, &QCheckBox::toggled, this, &SavedValuesPage::compare);
    connect(&session, &Session::updated, this, &SavedValuesPage::updateActs);
    const auto rename = [this](const QString& from, const QString& to) {
        std::vector<client::NamedValue> values = *values_;
        client::renameValues(values, from.toStdString(), to.toStdString());
        adopt(std::move(values), origin_);
    };
    connect(model_, &SavedValuesTable::renamed, this, rename, Qt::QueuedConnection);
    next_.setSingleShot(true);
    connect(&next_, &QTimer::timeout, this, &SavedValuesPage::compare);
    updateActs();
}

void SavedValuesPage::attempt(const std::function<void()>& act) try { act(); } catch (const std::runtime_error& error) {
    showError(this, translated(messageOf(error)));
}

QAction* SavedValuesPage::addAct(QToolBar* tools, const QString& text, const std::function<void()>& act) {
    return tools->addAction(text, this, [this, act] { attempt(act); });
}

void SavedValuesPage::chooseFile(QFileDialog::AcceptMode mode, const std::function<void(const QString&)>& use) {
    auto* dialog = new QFileDialog(this, tr("Saved values"), {}, tr("Values (*.txt);;All files (*)"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(mode);
    if (mode == QFileDialog::AcceptSave) dialog->setDefaultSuffix("txt");
    connect(dialog, &QFileDialog::fileSelected, this,
            [this, use](const QString& path) { attempt([&] { use(path); }); });
    dialog->open();
}

void SavedValuesPage::updateActs() {
    const bool online = session_.state() == Session::State::Online && session_.status().applicationId != 0;
    read_->setEnabled(online);
    save_->setEnabled(!values_->empty());
    load_->setEnabled(online && model_->rowCount() > 0 &&
                      session_.status().allows(protocol::kOperator | protocol::kEngineer));
    take_->setEnabled(online && model_->rowCount() > 0 && workspace_ != nullptr);
}

void SavedValuesPage::read() {
    // A comma within brackets parts two indices.
    static const QRegularExpression kBetweenNames(R"([\s,;]+(?![^\[]*\]))");
    std::vector<std::string> names;
    for (const QString& name : names_->text().split(kBetweenNames, Qt::SkipEmptyParts))
        names.push_back(name.toStdString());
    session_.ask(this, [this, names](client::Client& client) {
        return [this, values = client::readValues(client, client::runningApplication(client), names)] {
            if (!values.empty()) return adopt(values, tr("Read from %1").arg(session_.target().name.c_str()));
            report(tr("The application has nothing that is RETAIN or PERSISTENT. Type the variables to read."), {});
        };
    });
}

void SavedValuesPage::open(const QString& path) {
    adopt(client::readValuesFile(path.toStdString()), QFileInfo(path).fileName());
}

void SavedValuesPage::adopt(std::vector<client::NamedValue> values, const QString& origin) {
    values_ = std::make_shared<const std::vector<client::NamedValue>>(std::move(values));
    origin_ = origin;
    outcome_->hide();
    model_->show({});
    compare();
}

void SavedValuesPage::compare() {
    constexpr int kPauseMs = 1000, kValuesPerMs = 10;
    if (values_->empty()) return summary_->hide();
    const int pause = kPauseMs + int(values_->size()) / kValuesPerMs;
    const bool online = session_.state() == Session::State::Online && session_.status().applicationId != 0;
    if (!isVisible() || !online) {
        if (!online) summary_->tell(tr("%1. There is no link to a controller, so nothing is compared.").arg(origin_));
        return next_.start(pause);
    }
    next_.stop();
    if (running_ && running_->image.identity != session_.status().applicationId) running_.reset();
    session_.ask(
        this,
        [this, pause, values = values_, running = running_](client::Client& client) mutable -> std::function<void()> {
            try {
                if (!running) running = std::make_shared<const change::Application>(client::runningApplication(client));
                return [=, this, compared = client::compareValues(client, *running, *values)] {
                    running_ = running;
                    if (values == values_) list(compared);
                    next_.start(pause);
                };
            } catch (const std::runtime_error&) {
                return [this, pause] { next_.start(pause); };  // the status strip tells of a lost link
            }
        });
}

void SavedValuesPage::list(std::vector<client::ComparedValue> compared) {
    const auto differs = [](const client::ComparedValue& row) { return row.write.has_value(); };
    const auto misfits = [](const client::ComparedValue& row) { return !row.problem.empty(); };
    summary_->tell(tr("%1. Values: %2, of which %3 differ and %4 no longer fit. Select rows to load or take only "
                      "those. Double-click a name to change it.")
                       .arg(origin_, QString::number(compared.size()),
                            QString::number(std::ranges::count_if(compared, differs)),
                            QString::number(std::ranges::count_if(compared, misfits))));
    if (onlyDifferences_->isChecked())
        std::erase_if(compared, [&](const auto& row) { return !differs(row) && !misfits(row); });
    model_->show(std::move(compared));
    updateActs();
}

std::vector<client::ComparedValue> SavedValuesPage::chosenRows() const {
    std::vector<client::ComparedValue> rows;
    for (const QModelIndex& index : table_->selectionModel()->selectedRows())
        rows.push_back(model_->rows()[rows_->sourceRow(index.row())]);
    // Without a selection it means what is listed.
    for (int row = 0, all = rows.empty() ? rows_->rowCount() : 0; row < all; ++row)
        rows.push_back(model_->rows()[rows_->sourceRow(row)]);
    return rows;
}

void SavedValuesPage::load() {
    std::vector<client::NamedValue> values;
    std::size_t differing = 0;
    for (const client::ComparedValue& row : chosenRows()) {
        values.push_back(row.saved);
        differing += row.write ? 1 : 0;
    }
    const QString question =
        tr("Write the saved values into %1?\nValues that change: %2. The program works with them from its next scan.");
    confirm(this, tr("Load"), question.arg(session_.target().name.c_str(), QString::number(differing)), [this, values] {
        session_.ask(this, [this, values](client::Client& client) {
            return [this, loaded = client::loadValues(client, client::runningApplication(client), values)] {
                report(tr("Values written: %1.").arg(loaded.written), loaded.problems);
                compare();
            };
        });
    });
}

void SavedValuesPage::takeAsInitial() {
    std::vector<rewrite::LiveValue> values;
    for (const client::ComparedValue& row : chosenRows()) {
        if (!row.live.empty() && !row.isInitial) values.push_back({row.saved.name, row.live});
    }
    rewrite::InitialValues taken;
    const auto analysis = workspace_->currentAnalysis();
    stayingResponsive([&] { taken = rewrite::takeAsInitial(*analysis, values); });
    workspace_->applyUnchecked(tr("initial values"), std::move(taken.edits));
    report(tr("Initial values changed: %1. Undo takes them back.").arg(taken.taken), taken.skipped);
}

void SavedValuesPage::report(const QString& done, const std::vector<Message>& problems) {
    constexpr std::size_t kMostShown = 5;
    QStringList lines{done};
    if (!problems.empty()) lines[0] += " " + tr("Left out: %1.").arg(problems.size());
    for (const Message& problem : std::span(problems).first(std::min(problems.size(), kMostShown)))
        lines << translated(problem);
    outcome_->setRole(problems.empty() ? Theme::Role::Text : Theme::Role::Warning);
    outcome_->tell(lines.join('\n'));
}

}  // namespace bumpless
