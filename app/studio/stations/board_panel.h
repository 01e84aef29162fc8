#pragma once

#include <QTimer>
#include <QWidget>
#include <array>

class QLabel;
class QToolButton;

namespace bumpless {

/// The LEDs and buttons of an emulated microcontroller.
class BoardPanel : public QWidget {
    Q_OBJECT

public:
    BoardPanel();
    void setStation(const QString& folder) { folder_ = folder.toStdString(); }

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void press(std::size_t button, bool down);
    void refresh();

    std::string folder_;
    std::array<QLabel*, 2> leds_{};
    std::array<QToolButton*, 2> buttons_{};
    QTimer looks_;
};

}  // namespace bumpless
