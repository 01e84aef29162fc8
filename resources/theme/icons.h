#pragma once

#include <QIcon>

#include "resources/theme/theme.h"

namespace bumpless {

enum class Icon {
    Application,
    New,
    Open,
    Save,
    Undo,
    Redo,
    Find,
    Add,
    Remove,
    Build,
    Download,
    Connect,
    Disconnect,
    Start,
    Stop,
    Pause,
    Step,
    Core,
    Task,
    Program,
    FunctionBlock,
    Function,
    Type,
    Variables,
    Watch,
    Force,
    Error,
    Warning,
    Diagram,
    Library,
    Comment,
    Fit,
    Arrange,
    Import,
    Export,
    Trend,
    Alarm,
    Operator,
    Station,
    Device,
    Switchover,
    Upgrade,
    Close,
};

/// A line icon that scales to any size and follows the theme when it changes.
QIcon icon(Icon name, Theme::Role role = Theme::Role::Text);

}  // namespace bumpless
