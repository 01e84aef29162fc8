#include "monitor/views/displays/faceplate.h"

#include <QGridLayout>
#include <QLineEdit>
#include <QPainter>
#include <QPushButton>
#include <cmath>
#include <limits>

#include "monitor/historian/recorder/selection.h"
#include "monitor/views/confirm.h"
#include "monitor/views/notice.h"
#include "monitor/views/trends/pen_dialog.h"
#include "monitor/views/trends/scales.h"
#include "monitor/views/trends/variable_picker.h"

namespace bumpless {
namespace {

using Role = Theme::Role;

constexpr std::array kMembers{"PV",     "SP",     "OUT",     "AUTO",    "IN_AUTO", "MAN_OUT",
                              "SP_MIN", "SP_MAX", "OUT_MIN", "OUT_MAX", "TRACK",   "LIMITED"};
constexpr int kMostLoops = 64;

/// A project's own block named PID has a faceplate only if it has the same members.
bool isPid(const symbols::Type& type) {
    return type.name == "PID" && std::ranges::all_of(kMembers, [&](const char* name) {
               return std::ranges::count(type.members, name, &symbols::Variable::name) > 0;
           });
}

bool holdsPid(const symbols::Core& core, const symbols::Type& type) {
    if (type.kind == symbols::Kind::Array) return holdsPid(core, core.types[type.element]);
    return isPid(type) || std::ranges::any_of(type.members, [&](const symbols::Variable& member) {
               return holdsPid(core, core.types[member.type]);
           });
}

void collectLoops(const symbols::Symbols& symbols, const std::string& name, QStringList& loops) {
    const symbols::Place place = symbols::resolve(symbols, name);
    if (loops.size() == kMostLoops || !holdsPid(*place.core, *place.type)) return;
    if (isPid(*place.type)) return loops.append(QString::fromStdString(name));
    for (const std::string& part : trends::partsOf(place, SIZE_MAX)) collectLoops(symbols, part, loops);
}

}  // namespace

/// A level between two ends, and perhaps a pointer to where it should be.
class Faceplate::Bar : public QWidget {
public:
    Bar() { setMinimumSize(60, 16); }

    void display(double low, double high, double value, double wanted = NAN) {
        value_ = (value - low) / (high - low);
        wanted_ = (wanted - low) / (high - low);
        update();
    }

private:
    void paintEvent(QPaintEvent*) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        const QRectF track(0, height() / 2.0 - 3, width(), 7);
        const auto xOf = [&](double share) { return std::clamp(share, 0.0, 1.0) * track.width(); };
        painter.fillRect(track, Theme::color(Role::Border));
        if (std::isfinite(value_))
            painter.fillRect(track.adjusted(0, 0, xOf(value_) - track.width(), 0), Theme::color(Role::Secondary));
        if (!std::isfinite(wanted_)) return;
        painter.fillRect(QRectF(std::min(xOf(wanted_), track.width() - 3), track.top() - 4, 3, 15),
                         Theme::color(Role::Selection));
    }

    double value_ = NAN, wanted_ = NAN;
};

Faceplate::Faceplate(Session& session, const QString& instance)
    : session_(session),
      instance_(instance),
      measured_(new QLabel),
      setpoint_(new QLabel),
      output_(new QLabel),
      measuredBar_(new Bar),
      outputBar_(new Bar),
      newSetpoint_(new QLineEdit),
      newOutput_(new QLineEdit),
      automatic_(new QPushButton(tr("AUTO"))),
      manual_(new QPushButton(tr("MAN"))),
      note_(new Notice) {
    setObjectName(instance);
    const auto restyle = [this] {
        setStyleSheet(
            QString("bumpless--Faceplate { background: %1; border: 1px solid %2; border-radius: 4px }"
                    "QPushButton { background: %3; border: 1px solid %2; border-radius: 3px; padding: 3px 9px }"
                    "QLineEdit { border: 1px solid %2; border-radius: 3px; padding: 2px }"
                    "QLineEdit:disabled { background: %3; border-color: %3 }"
                    "QPushButton:focus, QLineEdit:focus { border-color: %5 }"
                    "QPushButton:checked { background: %4; border-color: %4; color: %1 }")
                .arg(Theme::color(Role::Base).name(), Theme::color(Role::Border).name(),
                     Theme::color(Role::Surface).name(), Theme::color(Role::Secondary).name(),
                     Theme::color(Role::Selection).name()));
    };
    connect(&Theme::instance(), &Theme::changed, this, restyle);
    restyle();

    auto* title = new QLabel("<b>" + instance.toHtmlEscaped().replace(".", ".&#8203;") + "</b>");
    title->setWordWrap(true);
    auto* head = new QHBoxLayout;
    head->setSpacing(4);
    head->addWidget(title, 1);
    for (QPushButton* button : {automatic_, manual_}) {
        button->setCheckable(true);
        head->addWidget(button);
        connect(button, &QPushButton::clicked, this, [=, this] { askForMode(button == automatic_); });
    }
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(10, 8, 10, 8);
    grid->setVerticalSpacing(5);
    grid->setHorizontalSpacing(10);
    grid->setColumnStretch(2, 1);
    grid->addLayout(head, 0, 0, 1, 3);
    const auto addRow = [&](int row, const QString& label, QLabel* value, QWidget* beside) {
        grid->addWidget(new Notice(Role::Secondary, label), row, 0);
        value->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
        value->setMinimumWidth(76);
        grid->addWidget(value, row, 1);
        grid->addWidget(beside, row, 2);
    };
    addRow(1, tr("PV"), measured_, measuredBar_);
    addRow(2, tr("SP"), setpoint_, newSetpoint_);
    addRow(3, tr("Output"), output_, outputBar_);
    grid->addWidget(newOutput_, 4, 2);
    grid->addWidget(note_, 5, 0, 1, 3);

    newSetpoint_->setObjectName("newSetpoint");
    newOutput_->setObjectName("newOutput");
    connect(newSetpoint_, &QLineEdit::returnPressed, this,
            [this] { askForValue(newSetpoint_, "SP", tr("setpoint"), "SP_MIN", "SP_MAX"); });
    connect(newOutput_, &QLineEdit::returnPressed, this,
            [this] { askForValue(newOutput_, "MAN_OUT", tr("output"), "OUT_MIN", "OUT_MAX"); });
    for (QLineEdit* entry : {newSetpoint_, newOutput_}) {
        connect(entry, &QLineEdit::textEdited, this, [this] { mistake_.clear(); });
    }
    session.subscribe(this, [this] {
        QStringList names;
        for (const char* member : kMembers) names << instance_ + "." + member;
        return names;
    });
    connect(&session, &Session::updated, this, &Faceplate::refresh);
    refresh();
}

QString Faceplate::read(const char* member) const { return session_.value(instance_ + "." + member).text; }

double Faceplate::number(const char* member) const { return numberIn(read(member)).value_or(NAN); }

void Faceplate::refresh() {
    const bool isLive = session_.state() == Session::State::Online && !read("PV").isEmpty();
    const bool mayWrite = session_.status().allows(protocol::kOperator | protocol::kEngineer);
    const bool inAuto = read("IN_AUTO") == "TRUE", tracks = read("TRACK") == "TRUE";
    bool forced = false;
    for (const char* member : kMembers) forced |= session_.value(instance_ + "." + member).forced;
    for (const auto& [label, member] : {std::pair{measured_, "PV"}, {setpoint_, "SP"}, {output_, "OUT"}}) {
        QFont digits = Theme::codeFont();
        digits.setPointSize(label == measured_ ? 13 : 10);
        digits.setStrikeOut(session_.state() == Session::State::Lost);
        label->setFont(digits);
        label->setText(std::isnan(number(member)) ? read(member) : valueText(number(member), bytecode::Scalar::F32));
    }
    const bool hasLimits = number("SP_MAX") > number("SP_MIN");
    measuredBar_->display(hasLimits ? number("SP_MIN") : std::min(0.0, 2 * number("SP")),
                          hasLimits ? number("SP_MAX") : std::max(100.0, 2 * number("SP")), number("PV"), number("SP"));
    outputBar_->display(number("OUT_MIN"), number("OUT_MAX"), number("OUT"));

    const auto range = [&](const char* low, const char* high) {
        return tr("Set, %1 to %2").arg(number(low)).arg(number(high));
    };
    newSetpoint_->setEnabled(isLive && mayWrite);
    newSetpoint_->setPlaceholderText(hasLimits ? range("SP_MIN", "SP_MAX") : tr("Set"));
    newOutput_->setEnabled(isLive && mayWrite && !inAuto && !tracks);
    newOutput_->setPlaceholderText(newOutput_->isEnabled() ? range("OUT_MIN", "OUT_MAX") : tr("Set in MAN"));
    for (QLineEdit* entry : {newSetpoint_, newOutput_}) {
        if (!mayWrite) entry->setPlaceholderText(tr("Watching only"));
    }
    for (QPushButton* button : {automatic_, manual_}) {
        button->setEnabled(isLive && mayWrite);
        button->setChecked(isLive && inAuto == (button == automatic_));
    }
    note_->setRole(!mistake_.isEmpty() ? Role::Fault : forced ? Role::Forced : Role::Secondary);
    // A blank keeps the row, so that nothing shifts under the pointer.
    note_->setText(!mistake_.isEmpty()         ? mistake_
                   : !isLive                   ? tr("No present values")
                   : forced                    ? tr("A value is forced")
                   : tracks                    ? tr("The program sets the output")
                   : read("LIMITED") == "TRUE" ? tr("The output is at its limit")
                                               : " ");
}

void Faceplate::askForMode(bool automatic) {
    refresh();  // the buttons show what the controller says, not what was clicked
    if (automatic == (read("IN_AUTO") == "TRUE")) return;
    const QString question = automatic ? tr("Put %1 on %2 in AUTO?\nIt will control towards %3.")
                                       : tr("Put %1 on %2 in MAN?\nControl stops, and the output stays where it is.%3");
    confirm(window(), automatic ? tr("Switch to AUTO") : tr("Switch to MAN"),
            question.arg(instance_, session_.target().name.c_str(), automatic ? setpoint_->text() : ""),
            [session = &session_, name = instance_ + ".AUTO", automatic] {
                session->write(name, automatic ? "TRUE" : "FALSE");
            });
}

void Faceplate::askForValue(QLineEdit* entry, const char* member, const QString& what, const char* low,
                            const char* high) {
    const auto value = numberIn(entry->text());
    mistake_.clear();
    if (!value || std::abs(*value) > std::numeric_limits<float>::max()) {
        if (!entry->text().isEmpty()) mistake_ = tr("The %1 is a number.").arg(what);
    } else if (number(high) > number(low) && (*value < number(low) || *value > number(high))) {
        mistake_ = tr("The %1 goes from %2 to %3.").arg(what).arg(number(low)).arg(number(high));
    } else {
        entry->clear();
        confirm(window(), tr("Change %1").arg(what),
                tr("Change the %1 of %2 on %3 from %4 to %5?")
                    .arg(what, instance_, session_.target().name.c_str(), QString::number(number(member)),
                         numberText(*value)),
                [session = &session_, name = instance_ + "." + member, literal = numberText(*value)] {
                    session->write(name, literal);
                });
    }
    refresh();
}

Faceplates::Faceplates(Session& session) : session_(session) {
    setFrameShape(NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFixedWidth(300);
    connect(&session, &Session::updated, this, [this] {
        if (symbols_ != session_.symbols()) fill();
    });
    fill();
}

void Faceplates::fill() {
    symbols_ = session_.symbols();
    QStringList loops;
    if (symbols_) {
        for (const QString& root : rootNames(*symbols_)) collectLoops(*symbols_, root.toStdString(), loops);
    }
    auto* cards = new QWidget;
    auto* column = new QVBoxLayout(cards);
    column->setContentsMargins(8, 8, 8, 8);
    column->setSpacing(8);
    for (const QString& loop : loops) column->addWidget(new Faceplate(session_, loop));
    if (loops.isEmpty() || loops.size() == kMostLoops) {
        column->addWidget(
            new Notice(Role::Secondary, !symbols_         ? tr("Faceplates appear once a controller is connected.")
                                        : loops.isEmpty() ? tr("The application has no PID blocks.")
                                                          : tr("These are the first %1 loops.").arg(kMostLoops)));
    }
    column->addStretch();
    setWidget(cards);
}

}  // namespace bumpless
