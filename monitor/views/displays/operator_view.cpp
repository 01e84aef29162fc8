#include "monitor/views/displays/operator_view.h"

#include <QFileInfo>
#include <QMessageBox>
#include <QSplitter>
#include <QToolBar>
#include <QVBoxLayout>

#include "monitor/views/alarms/alarm_list.h"
#include "monitor/views/displays/faceplate.h"
#include "monitor/views/status/status_views.h"
#include "monitor/views/trends/trend_page.h"

namespace bumpless {
namespace {

/// The trends above their alarms.
QSplitter* trendsAndAlarms(Historian& historian, TrendPage::Access access) {
    auto* trends = new TrendPage(historian, access);
    auto* alarms = new AlarmList(historian);
    QObject::connect(alarms, &AlarmList::trendRequested, trends, &TrendPage::showMoment);
    auto* split = new QSplitter(Qt::Vertical);
    split->setChildrenCollapsible(false);
    split->addWidget(trends);
    split->addWidget(alarms);
    split->setStretchFactor(0, 1);
    split->setSizes({500, 170});
    return split;
}

/// The project's groups as far as the archive has their variables, or else its first variables.
trends::Setup setupFor(const QString& archive, const trends::Setup& project) {
    constexpr std::size_t kFirstPens = 6;
    trends::ArchiveReader reader(archive.toStdString());
    trends::Setup setup;
    for (const trends::Group& group : project.groups) {
        if (std::ranges::any_of(group.variables(), [&](const std::string& name) { return reader.has(name); })) {
            setup.groups.push_back(group);
        }
    }
    if (!setup.groups.empty()) return setup;
    trends::Group& group = setup.groups.emplace_back(trends::Group{OperatorView::tr("Trends").toStdString()});
    for (const std::string& name : reader.names()) {
        if (group.plots.size() < kFirstPens) group.plots.push_back({{name}});
    }
    return setup;
}

}  // namespace

OperatorView::OperatorView(Session& session, Historian& historian, QWidget* parent)
    : QWidget(parent), tools_(new QToolBar), strip_(new StatusStrip(session)) {
    setAutoFillBackground(true);
    tools_->setIconSize({18, 18});
    tools_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools_->addWidget(strip_);
    strip_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);

    auto* body = new QHBoxLayout;
    body->addWidget(trendsAndAlarms(historian, TrendPage::Access::Look), 1);
    body->addWidget(new Faceplates(session));
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools_);
    layout->addLayout(body, 1);
}

QWidget* openArchiveWindow(QWidget* parent, const QString& archive, const Historian& project) {
    auto historian = std::make_unique<Historian>();
    historian->setSetup(setupFor(archive, project.setup()));
    historian->follow(archive);
    QSplitter* window = trendsAndAlarms(*historian, TrendPage::Access::Edit);
    window->setParent(parent, Qt::Window);
    window->setObjectName("archive");
    window->setAttribute(Qt::WA_DeleteOnClose);
    window->setWindowTitle(QFileInfo(archive).fileName() + " – Bumpless");
    window->resize(1150, 680);
    showMessages(*historian, window);
    historian.release()->setParent(window);  // the last child, so it goes after the views
    window->show();
    return window;
}

void showMessages(Historian& historian, QWidget* window) {
    const auto show = [window](QMessageBox::Icon kind, const QString& text) {
        auto* box = new QMessageBox(kind, "Bumpless", text, QMessageBox::Ok, window);
        box->setTextFormat(Qt::PlainText);
        box->setAttribute(Qt::WA_DeleteOnClose);
        box->open();
    };
    QObject::connect(&historian, &Historian::failed, window,
                     [show](const QString& reason) { show(QMessageBox::Warning, reason); });
    QObject::connect(&historian, &Historian::exported, window, [show](const QString& path) {
        show(QMessageBox::Information, OperatorView::tr("Saved %1").arg(path));
    });
}

}  // namespace bumpless
