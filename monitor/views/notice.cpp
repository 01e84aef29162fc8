#include "monitor/views/notice.h"

namespace bumpless {

Notice::Notice(Theme::Role role, const QString& text) : QLabel(text), role_(role) {
    setTextFormat(Qt::PlainText);
    setWordWrap(true);
    connect(&Theme::instance(), &Theme::changed, this, &Notice::restyle);
    restyle();
}

void Notice::setRole(Theme::Role role) {
    if (std::exchange(role_, role) != role) restyle();
}

void Notice::tell(const QString& text) {
    setText(text);
    setHidden(text.isEmpty());
}

void Notice::restyle() { setStyleSheet("QLabel { color: " + Theme::color(role_).name() + " }"); }

}  // namespace bumpless
