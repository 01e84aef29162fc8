// PLCopen XML in and out.

#include <QFileDialog>
#include <QLineEdit>
#include <QMenu>
#include <QPlainTextEdit>
#include <QStatusBar>

#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "compiler/tooling/exchange/exchange.h"
#include "editors/document/responsive.h"
#include "editors/document/workspace.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

QString filter() { return Shell::tr("PLCopen XML (*.xml *.XML)"); }

void showReport(Shell& shell, const QString& report) {
    shell.showPage("import report", Shell::tr("Import report"), [&] {
        auto* page = new QPlainTextEdit(report);
        page->setReadOnly(true);
        page->setFrameShape(QFrame::NoFrame);
        page->setFont(Theme::codeFont());
        return page;
    });
}

void askImport(Shell& shell) {
    auto* source = new QLineEdit;
    auto* folder = new QLineEdit;
    QObject::connect(source->addAction(icon(Icon::Open), QLineEdit::TrailingPosition), &QAction::triggered, source,
                     [source] {
                         const QString path = QFileDialog::getOpenFileName(source, Shell::tr("Import"), {}, filter());
                         if (!path.isEmpty()) source->setText(path);
                     });
    QObject::connect(source, &QLineEdit::textChanged, folder, [folder](const QString& path) {
        if (!folder->isModified()) folder->setText(QFileInfo(path).dir().filePath(QFileInfo(path).completeBaseName()));
    });
    openForm(&shell, Shell::tr("Import"),
             {{Shell::tr("PLCopen file"), source}, {Shell::tr("New project's folder"), folder}},
             [=, &shell] {
                 Message report;
                 stayingResponsive([&, from = source->text(), to = folder->text()] {
                     report = exchange::importInto(from.toStdString(), to.toStdString());
                 });
                 shell.openProject(folder->text());
                 if (shell.workspace()) showReport(shell, translated(report));
             })
        ->setObjectName("import");
}

void askExport(Shell& shell) {
    const Workspace& workspace = *shell.workspace();
    const QString path = QFileDialog::getSaveFileName(&shell, Shell::tr("Export"), workspace.path() + ".xml", filter());
    if (path.isEmpty()) return;
    if (QDir::cleanPath(path).startsWith(workspace.path() + "/"))
        throw std::runtime_error(
            Shell::tr("Choose a place outside the project, where every .xml file counts as a source.").toStdString());
    stayingResponsive([&] {
        writeFileAtomically(path.toStdString(),
                            exchange::exportProject(workspace.name().toStdString(), workspace.files()));
    });
    shell.statusBar()->showMessage(Shell::tr("Exported to %1").arg(path), 5000);
}

}  // namespace

void addExchangeFeature(Shell& shell) {
    shell.menu(Shell::Menu::File)->addSeparator();
    shell.addCommand({"import", Shell::tr("&Import PLCopen XML…"), Shell::Menu::File}, [&shell] { askImport(shell); });
    shell.addCommand({"export", Shell::tr("&Export PLCopen XML…"), Shell::Menu::File, Shell::Needs::Project},
                     [&shell] { askExport(shell); });
}

}  // namespace bumpless
