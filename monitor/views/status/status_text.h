#pragma once

#include "resources/theme/theme.h"
#include "runtime/core/protocol/status.h"

/// Rich text that the status views share.
namespace bumpless {

inline QString tinted(Theme::Role role, const QString& text) {
    return "<span style='color:" + Theme::color(role).name() + "'>" + text.toHtmlEscaped() + "</span>";
}

inline QString stateOf(const protocol::CoreStatus& core) {
    if (core.windingUp && core.state == scan::CoreState::Running) {
        return tinted(Theme::Role::Warning, QObject::tr("winding up"));
    }
    const QStringList words{QObject::tr("stopped"), QObject::tr("running"), QObject::tr("paused"),
                            QObject::tr("faulted")};
    return tinted(core.fault ? Theme::Role::Fault : Theme::Role::Text, words.value(int(core.state)));
}

}  // namespace bumpless
