#include "app/studio/stations/board_panel.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "app/local_station/mcu/mcu_panel.h"
#include "app/studio/shell/forms.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

BoardPanel::BoardPanel() {
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    for (std::size_t i = 0; i < buttons_.size(); ++i) {
        row->addWidget(buttons_[i] = new QToolButton);
        buttons_[i]->setText(tr("Button %IX0.%1").arg(i));
        buttons_[i]->setToolTip(tr("It stays pressed until you click it again."));
        buttons_[i]->setCheckable(true);
        connect(buttons_[i], &QToolButton::clicked, this, [this, i](bool down) { press(i, down); });
    }
    for (QLabel*& led : leds_) {
        row->addSpacing(10);
        row->addWidget(led = new QLabel);
    }
    row->addStretch();
    connect(&looks_, &QTimer::timeout, this, &BoardPanel::refresh);
}

void BoardPanel::showEvent(QShowEvent*) {
    refresh();
    looks_.start(100);
}

void BoardPanel::hideEvent(QHideEvent*) { looks_.stop(); }

void BoardPanel::press(std::size_t button, bool down) try {
    station::setButton(folder_, button, down);
} catch (const std::runtime_error& error) {
    showError(this, translated(messageOf(error)));
}

void BoardPanel::refresh() try {
    const station::Panel panel = station::readPanel(folder_);
    for (std::size_t i = 0; i < leds_.size(); ++i) {
        leds_[i]->setText((panel.leds[i] ? tr("● LED %QX0.%1 on") : tr("○ LED %QX0.%1 off")).arg(i));
        buttons_[i]->setChecked(panel.buttons[i]);
    }
    setEnabled(true);
} catch (const std::runtime_error&) {
    setEnabled(false);  // it has just stopped, which the list is about to show
}

}  // namespace bumpless
