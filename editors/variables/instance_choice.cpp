#include "editors/variables/instance_choice.h"

#include <QComboBox>

namespace bumpless {

std::optional<assist::Instance> chooseAmong(const std::vector<assist::Instance>& instances, QComboBox& box) {
    const QString chosen = box.currentText();
    box.clear();
    for (const assist::Instance& instance : instances) box.addItem(instance.name.c_str());
    box.setEnabled(!instances.empty());
    box.setCurrentIndex(instances.empty() ? -1 : std::max(box.findText(chosen, Qt::MatchFixedString), 0));
    return instances.empty() ? std::nullopt : std::optional(instances[box.currentIndex()]);
}

}  // namespace bumpless
