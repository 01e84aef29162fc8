// PLCopen XML in and out, and the project as a PDF.

#include <QCoreApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenu>
#include <QProgressDialog>
#include <QStatusBar>

#include "app/studio/project/import_report.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "editors/document/responsive.h"
#include "editors/document/workspace.h"
#include "editors/printing/printout.h"

namespace bumpless {
namespace {

QString filter() { return Shell::tr("PLCopen XML (*.xml *.XML)"); }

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
                 exchange::Report report;
                 stayingResponsive([&, from = source->text(), to = folder->text()] {
                     report = exchange::importInto(from.toStdString(), to.toStdString());
                 });
                 shell.openProject(folder->text());
                 // The user may have chosen to stay with the project that was open.
                 if (!shell.workspace() || QDir(shell.workspace()->path()) != QDir(folder->text())) return;
                 shell.showPage("import report", Shell::tr("Import report"),
                                [&] { return makeImportReport(*shell.workspace(), *shell.tabs(), report.notes); });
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

void printTo(Shell& shell, const QString& path) {
    Workspace& workspace = *shell.workspace();
    const QFileInfo project(workspace.path());
    Printout printout;
    stayingResponsive([&, analysis = workspace.currentAnalysis()] {
        printout = layOutProject(workspace.name(), project.isDir() ? project.filePath() : project.path(), analysis,
                                 workspace.settings());
    });
    QProgressDialog progress(Shell::tr("Writing the PDF…"), Shell::tr("Cancel"), 0, int(printout.pages.size()), &shell);
    progress.setWindowModality(Qt::WindowModal);
    progress.show();
    writePdf(printout, path, [&progress](int pages) {
        progress.setValue(pages);
        QCoreApplication::processEvents();  // the dialog is modal, so only it takes input
        return !progress.wasCanceled();
    });
    if (!progress.wasCanceled())
        shell.statusBar()->showMessage(
            Shell::tr("Wrote %1. Pages: %2").arg(path, QString::number(printout.pages.size())), 5000);
}

void askPdf(Shell& shell) {
    auto* dialog =
        new QFileDialog(&shell, Shell::tr("Print to PDF"), shell.workspace()->path() + ".pdf", "PDF (*.pdf)");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix("pdf");
    QObject::connect(
        dialog, &QFileDialog::fileSelected, shell.tabs(),
        [&shell](const QString& path) { shell.attempt([&] { printTo(shell, path); }); }, Qt::QueuedConnection);
    dialog->open();
}

}  // namespace

void addExchangeFeature(Shell& shell) {
    shell.menu(Shell::Menu::File)->addSeparator();
    shell.addCommand({"import", Shell::tr("&Import PLCopen XML…"), Shell::Menu::File}, [&shell] { askImport(shell); });
    shell.addCommand({"export", Shell::tr("&Export PLCopen XML…"), Shell::Menu::File, Shell::Needs::Project},
                     [&shell] { askExport(shell); });
    shell.addCommand(
        {"print", Shell::tr("&Print to PDF…"), Shell::Menu::File, Shell::Needs::Project, Shell::tr("Ctrl+P")},
        [&shell] { askPdf(shell); });
}

}  // namespace bumpless
