#include "compiler/backend/field_io/located.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace bumpless::io {
namespace {

using Variables = std::unordered_set<const sem::Variable*>;
using Assignments = std::unordered_map<const sem::Pou*, Variables>;

Variables assignedBy(const sem::Task& task, const Assignments& assignments) {
    Variables assigned;
    std::vector<const sem::Pou*> open;
    for (const sem::Instance& instance : task.instances) {
        open.push_back(instance.program);
        for (const sem::Stmt* connection : instance.after) {
            const sem::Expr* place = connection->destination;
            while (place != nullptr && !place->operands.empty()) place = place->operands.front();
            if (place != nullptr) assigned.insert(place->variable);
        }
    }
    for (std::unordered_set<const sem::Pou*> seen; !open.empty();) {
        const sem::Pou* pou = open.back();
        open.pop_back();
        if (!seen.insert(pou).second) continue;
        open.insert(open.end(), pou->callees.begin(), pou->callees.end());
        if (const auto own = assignments.find(pou); own != assignments.end()) {
            assigned.insert(own->second.begin(), own->second.end());
        }
    }
    return assigned;
}

void addCore(const sem::Core& core, std::uint32_t index, const Assignments& assignments, std::vector<Located>& all) {
    std::vector<Variables> assigned;
    for (const sem::Task& task : core.tasks) assigned.push_back(assignedBy(task, assignments));
    std::vector<sem::Global> candidates = core.globals;
    for (const sem::Pou* pou : core.pous) {
        for (const sem::Variable* variable : pou->variables) candidates.push_back({variable, variable});
    }
    for (const sem::Global& candidate : candidates) {
        const auto& location = candidate.declaration->location;
        if (!location || candidate.role == sem::SharedRole::Read) continue;
        const std::uint32_t first = location->byte * 8 + location->bit.value_or(0);
        Located located{candidate.declaration,
                        static_cast<Area>(std::string_view("IQM").find(location->area)),
                        first,
                        first + (location->bit ? 1 : candidate.declaration->type->size * 8),
                        index,
                        fastestTask(core)};
        for (std::uint32_t task = 0; task < core.tasks.size(); ++task) {
            if (!assigned[task].contains(candidate.variable)) continue;
            if (!located.assigned || core.tasks[task].intervalNs < core.tasks[located.task].intervalNs)
                located.task = task;
            located.assigned = true;
        }
        all.push_back(located);
    }
}

}  // namespace

std::uint32_t fastestTask(const sem::Core& core) {
    return static_cast<std::uint32_t>(std::ranges::min_element(core.tasks, {}, &sem::Task::intervalNs) -
                                      core.tasks.begin());
}

std::vector<Located> locatedVariables(const sem::Model& model) {
    Assignments assignments;
    for (const sem::Reference& reference : model.references) {
        if (reference.useKind == sem::UseKind::Write) assignments[reference.within].insert(reference.variable);
    }
    std::vector<Located> all;
    for (std::uint32_t core = 0; core < model.cores.size(); ++core) addCore(model.cores[core], core, assignments, all);
    return all;
}

}  // namespace bumpless::io
