#include "upgrade/wizard/replace_wizard.h"

#include <QDir>
#include <QHBoxLayout>
#include <QLineEdit>
#include <QPushButton>

#include "resources/translations/translated.h"
#include "upgrade/procedure/spare.h"
#include "upgrade/wizard/drawings.h"
#include "upgrade/wizard/labels.h"

namespace bumpless::upgrade {
namespace {

/// What a page says about a pair that has a unit in control.
struct Standing {
    QString guidance;
    QString obstacle = {};  ///< To going on; empty if there is none.
    QString act = {};       ///< The text of the page's button; empty if there is nothing to do.
};

class ReplacePage : public QWizardPage {
public:
    using Describe = std::function<Standing(const UnitView& active, const UnitView& other)>;

    ReplacePage(Runner& runner, const QString& title, Describe describe, QWidget* field = nullptr)
        : runner_(runner), describe_(std::move(describe)) {
        setTitle(title);
        button->setAutoDefault(false);
        auto* row = new QHBoxLayout;
        if (field != nullptr) row->addWidget(field, 1);
        row->addWidget(button);
        row->addStretch();
        auto* column = new QVBoxLayout(this);
        column->setSpacing(12);
        column->addWidget(new PairDrawing(runner));
        column->addWidget(guidance_);
        column->addLayout(row);
        column->addWidget(outcome_, 1);
        connect(button, &QPushButton::clicked, this, [this] { acted_ = true; });
        connect(&runner, &Runner::changed, this, [this] { refresh(); });
        connect(&runner, &Runner::progressed, this, [this](const QString& activity) { setText(outcome_, activity); });
    }

    void initializePage() override {
        acted_ = false;
        refresh();
    }

    bool isComplete() const override { return !runner_.busy() && standing().obstacle.isEmpty(); }

    QPushButton* const button = new QPushButton;
    QString success;  ///< Shown once the button's job has gone well.

private:
    Standing standing() const {
        const StationView& station = runner_.state().station;
        if (!runner_.state().heard) return {{}, ReplaceWizard::tr("Waiting for an answer.")};
        if (station.units.size() != 2)
            return {{}, ReplaceWizard::tr("Connect to a pair with both of its addresses, as HOST:PORT,HOST:PORT.")};
        if (station.standby() == nullptr) {
            return {{},
                    ReplaceWizard::tr("No unit is in control. Start the unit that is left without its partner, "
                                      "or rebuild the station from a backup. Both are in the Station menu.")};
        }
        return describe_(*station.active(), *station.standby());
    }

    void refresh() {
        const Standing now = standing();
        guidance_->setText(now.guidance);
        button->setText(now.act);
        button->setVisible(!now.act.isEmpty());
        button->setEnabled(!runner_.busy());
        Q_EMIT completeChanged();
        if (runner_.busy()) return;
        if (!runner_.error().isEmpty() && (acted_ || !runner_.state().heard))
            return setText(outcome_, runner_.error(), Theme::Role::Fault);
        if (!now.obstacle.isEmpty()) return setText(outcome_, now.obstacle, Theme::Role::Warning);
        setText(outcome_, acted_ ? success : QString());
    }

    Runner& runner_;
    Describe describe_;
    QLabel *guidance_ = wrappedLabel("guidance"), *outcome_ = wrappedLabel("outcome");
    bool acted_ = false;
};

QString nameOf(const UnitView& unit) { return unit.name.c_str(); }

bool runSameSoftware(const UnitView& active, const UnitView& other) {
    return active.boot && other.runs(active.boot->current);
}

}  // namespace

ReplaceWizard::ReplaceWizard(const client::Target& target, QWidget* parent)
    : QWizard(parent), target_(target), runner_(target) {
    setWindowTitle(tr("Replace a unit of %1").arg(runner_.stationName()));
    setWizardStyle(ClassicStyle);
    setOptions(NoBackButtonOnStartPage | NoCancelButtonOnLastPage | NoDefaultButton);
    setButtonText(FinishButton, tr("Close"));
    auto* stages = new StageList;
    setSideWidget(stages);
    QStringList titles;
    for (QWizardPage* each : {choicePage(), folderPage(), exchangePage(), softwarePage(), resultPage()}) {
        addPage(each);
        titles << each->title();
    }
    connect(this, &QWizard::currentIdChanged, stages, [stages, titles](int id) { stages->setStages(titles, id, id); });
    resize(940, 440);
}

QString ReplaceWizard::obstacleTo(const UnitView& other) const {
    const std::vector<UnitView>& units = runner_.state().station.units;
    if (&other == &units.at(chosen_)) return {};
    return tr("Unit %1, which was to be replaced, is in control now. Do not switch it off. Go back to the first step.")
        .arg(nameOf(units.at(chosen_)));
}

QWizardPage* ReplaceWizard::choicePage() {
    auto* page = new ReplacePage(runner_, tr("Choose the unit"), [this](const UnitView& active, const UnitView& other) {
        const StationView& station = runner_.state().station;
        if (currentId() <= 0) chosen_ = &other - station.units.data();
        Standing standing{tr("Unit %1 will be replaced. Unit %2 controls the plant all the while, without a standby.")
                              .arg(nameOf(other), nameOf(active))};
        if (station.openJournal() != nullptr) {
            standing.obstacle = tr("An upgrade is unfinished. Resume it or roll it back first.");
        } else if (station.redundant()) {
            standing.guidance += "\n\n" + tr("To replace unit %1 instead, first hand control to unit %2. That does not "
                                             "interrupt control.")
                                              .arg(nameOf(active), nameOf(other));
            standing.act = tr("Hand over to unit %1").arg(nameOf(other));
        }
        return standing;
    });
    connect(page->button, &QPushButton::clicked, this, [this] { runner_.run(&Procedure::switchOver); });
    return page;
}

QWizardPage* ReplaceWizard::folderPage() {
    auto* folder = new QLineEdit(QDir::home().filePath("bumpless-spare"));
    folder->setObjectName("spareFolder");
    folder->setAccessibleName(tr("Folder for the spare"));
    const auto describe = [this](const UnitView&, const UnitView& other) {
        if (const QString obstacle = obstacleTo(other); !obstacle.isEmpty()) return Standing{{}, obstacle};
        return Standing{
            tr("The spare needs the addresses of unit %1 and the station's keys. Write them into a new "
               "folder here. That needs the role administrator.\n\nSkip this if the spare has them already.")
                .arg(nameOf(other)),
            {},
            tr("Write the folder")};
    };
    auto* page = new ReplacePage(runner_, tr("Prepare the spare"), describe, folder);
    connect(page->button, &QPushButton::clicked, this, [this, page, folder] {
        const QString path = folder->text().trimmed();
        page->success = tr("The files are in %1. They hold keys, so delete them once the spare runs.").arg(path);
        runner_.run([target = target_, path](Procedure&) { prepareSpare(target, path.toStdString()); });
    });
    return page;
}

QWizardPage* ReplaceWizard::exchangePage() {
    return new ReplacePage(runner_, tr("Exchange the units"), [this](const UnitView& active, const UnitView& other) {
        if (const QString obstacle = obstacleTo(other); !obstacle.isEmpty()) return Standing{{}, obstacle};
        const QString place =
            target_.folder.empty()
                ? tr("2. On the spare, install bumpless-controller and copy the files to /var/lib/bumpless.\n"
                     "3. Connect its OT and IT cables, and start the service bumpless-controller.")
                : tr("2. Put the files in place of the folder %1/%2.\n3. Start the station again, which starts only "
                     "that unit.")
                      .arg(target_.folder.c_str(), nameOf(other));
        Standing standing{tr("1. Switch unit %1 off and take it away. Do not touch unit %2.\n%3\n\n"
                             "A blank spare never takes the plant from a running unit.")
                              .arg(nameOf(other), nameOf(active), place)};
        if (!other.runtime || !other.boot)
            standing.obstacle = tr("Waiting for unit %1 to answer.").arg(nameOf(other));
        else
            standing.guidance += "\n\n" + tr("Unit %1 answers. Go on if that is the spare.").arg(nameOf(other));
        return standing;
    });
}

QWizardPage* ReplaceWizard::softwarePage() {
    auto* page =
        new ReplacePage(runner_, tr("Match the software"), [this](const UnitView& active, const UnitView& other) {
            const QString version = active.version().c_str();
            if (!other.runtime || !other.boot)
                return Standing{{}, tr("Waiting for unit %1 to answer.").arg(nameOf(other))};
            if (!runSameSoftware(active, other)) {
                return Standing{
                    tr("Unit %1 will be stopped, get the system software of unit %2, and start again. Control is "
                       "not interrupted.")
                        .arg(nameOf(other), nameOf(active)),
                    tr("The units run different system software."),
                    tr("Load version %1 on unit %2").arg(version, nameOf(other))};
            }
            return Standing{tr("Both units run version %1, so there is nothing more to load.").arg(version),
                            runner_.state().station.redundant()
                                ? QString()
                                : tr("Waiting for unit %1 to be synchronized. If that takes long, check its OT cable.")
                                      .arg(nameOf(other))};
        });
    connect(page->button, &QPushButton::clicked, this, [this] { runner_.run(&Procedure::matchStandby); });
    return page;
}

QWizardPage* ReplaceWizard::resultPage() {
    return new ReplacePage(runner_, tr("Result"), [this](const UnitView& active, const UnitView& other) {
        if (!runSameSoftware(active, other) || !runner_.state().station.redundant())
            return Standing{{}, tr("The pair has changed meanwhile. Go back a step.")};
        return Standing{
            tr("Unit %1 is a synchronized standby, and both units run version %2.\n\nIt has the application, "
               "the values and the accounts of unit %3.")
                .arg(nameOf(other), active.version().c_str(), nameOf(active))};
    });
}

}  // namespace bumpless::upgrade
