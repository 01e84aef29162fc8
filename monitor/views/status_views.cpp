#include "monitor/views/status_views.h"

#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using Role = Theme::Role;

QString tinted(Role role, const QString& text) {
    return "<span style='color:" + Theme::color(role).name() + "'>" + text.toHtmlEscaped() + "</span>";
}

QString stateOf(const protocol::CoreStatus& core) {
    const QStringList words{CorePanels::tr("stopped"), CorePanels::tr("running"), CorePanels::tr("paused"),
                            CorePanels::tr("faulted")};
    return tinted(core.fault ? Role::Fault : Role::Text, words.value(int(core.state)));
}

QString row(const QString& label, const QStringList& cells) {
    QString html = "<tr><td>" + tinted(Role::Secondary, label) + "</td>";
    for (const QString& cell : cells) html += "<td width='19%' align='right'>" + cell + "</td>";
    return html + "</tr>";
}

QString timingRow(const QString& label, const scan::Timing& timing) {
    QStringList cells;
    for (const scan::Nanos ns : {timing.last, timing.min, timing.mean(), timing.max}) {
        cells << "<span style='font-family:\"" + Theme::codeFont().family() + "\"'>" +
                     QString::number(double(ns) / 1000, 'f', ns < 100'000 ? 1 : 0) + "</span>";
    }
    return row(label, cells);
}

}  // namespace

QString CorePanels::panelOf(const protocol::CoreStatus& core) {
    const scan::Statistics& measured = core.statistics;
    QString html =
        "<table width='100%' cellpadding='8' bgcolor='" + Theme::color(Role::Base).name() + "'><tr><td><b>" +
        tinted(Role::Text, core.name.c_str()) + "</b>&nbsp; " + stateOf(core) + "<br>" +
        tinted(Role::Secondary, tr("Cycle %1 ms · load %2 % · %3")
                                    .arg(double(core.period) / 1e6)
                                    .arg(measured.load * 100, 0, 'f', 2)
                                    .arg(core.realTime ? tr("real-time") : tr("not real-time"))) +
        "<br>" + tinted(Role::Secondary, tr("Scans %1 · ").arg(measured.cycles)) +
        tinted(measured.overruns > 0 ? Role::Warning : Role::Secondary, tr("overruns %1").arg(measured.overruns));
    if (core.sharedStale) html += "<br>" + tinted(Role::Warning, tr("Running on previous shared values"));
    if (core.fault) html += "<br>" + tinted(Role::Fault, core.fault->text().c_str());
    QStringList heads;
    for (const QString& head : {tr("last"), tr("min"), tr("mean"), tr("max")}) heads << tinted(Role::Secondary, head);
    return html + "<table width='100%' style='margin-top:6px'>" + row(tr("Time, µs"), heads) +
           timingRow(tr("Precycle"), measured.precycle) + timingRow(tr("Program"), measured.program) +
           timingRow(tr("Postcycle"), measured.postcycle) + timingRow(tr("Jitter"), measured.jitter) +
           "</table></td></tr></table><div style='font-size:4px'>&nbsp;</div>";
}

CorePanels::CorePanels(Session& session) {
    auto* panels = new QLabel;
    panels->setTextFormat(Qt::RichText);
    panels->setAlignment(Qt::AlignTop);
    panels->setWordWrap(true);
    panels->setMargin(6);
    setWidget(panels);
    setWidgetResizable(true);
    setFrameShape(NoFrame);
    setMinimumWidth(320);
    const auto refresh = [panels, &session] {
        QString html;
        for (const protocol::CoreStatus& core : session.status().cores) html += panelOf(core);
        if (html.isEmpty())
            html = tinted(Role::Secondary,
                          tr("Press Download to run the project. Each core's state and scan times appear here."));
        panels->setText(session.state() == Session::State::Lost
                            ? "<div style='text-decoration:line-through'>" + html + "</div>"
                            : html);
    };
    refresh();
    connect(&session, &Session::updated, this, refresh);
    connect(&Theme::instance(), &Theme::changed, this, refresh);
}

StatusStrip::StatusStrip(Session& session) : session_(session) {
    setTextFormat(Qt::RichText);
    setContentsMargins(8, 2, 8, 2);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    refresh();
    connect(&session, &Session::updated, this, &StatusStrip::refresh);
    connect(&Theme::instance(), &Theme::changed, this, &StatusStrip::refresh);
}

void StatusStrip::setProjectIdentity(protocol::ApplicationId identity) {
    project_ = identity;
    refresh();
}

void StatusStrip::refresh() {
    if (session_.state() == Session::State::Offline) return setText(tinted(Role::Secondary, tr("Offline")));
    const protocol::UnitStatus& unit = session_.status();
    QStringList parts{"<b>" + tinted(Role::Text, session_.target().name.c_str()) + "</b>"};
    if (session_.state() == Session::State::Connecting) {
        parts << tinted(Role::Warning, tr("Connecting… %1").arg(session_.linkError()));
    } else if (session_.state() == Session::State::Lost) {
        parts << tinted(Role::Fault,
                        tr("Link lost, reconnecting. Values are %1 s old").arg(session_.secondsSinceHeard()));
    } else {
        parts << tinted(Role::Text, tr("Unit %1 %2").arg(unit.name.c_str(), unit.role.c_str()));
        int forces = 0;
        for (const protocol::CoreStatus& core : unit.cores) {
            parts << tinted(Role::Text, core.name.c_str()) + " " + stateOf(core);
            forces += int(core.forces.size());
        }
        parts << tinted(forces > 0 ? Role::Forced : Role::Text, tr("Forces: %1").arg(forces));
        if (unit.applicationId == 0)
            parts << tr("No application");
        else
            parts << (unit.applicationId == project_ ? tr("Matches the project")
                                                     : tinted(Role::Warning, tr("Differs from the project")));
    }
    setText(parts.join(tinted(Role::Border, "\u2003|\u2003")));
}

}  // namespace bumpless
