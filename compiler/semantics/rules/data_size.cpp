#include "compiler/semantics/rules/data_size.h"

#include "compiler/semantics/limits.h"

namespace bumpless::sem {

void checkDataSize(Builder& builder) {
    std::uint64_t inProject = 0;
    for (const Core& core : builder.model().cores) {
        std::uint64_t inCore = 0;
        const auto add = [&](const Type* type, const std::string& name, Span span) {
            if (inCore > kMaxDataSize || inProject > kMaxProjectDataSize) return;
            inCore += type->size;
            inProject += type->size;
            if (inCore <= kMaxDataSize && inProject <= kMaxProjectDataSize) return;
            const bool alone = inCore > kMaxDataSize;
            builder.error(Code::TooLarge, span,
                          alone ? msg("with %1, %2 needs more than the limit of %3 MiB of data", inQuotes(name),
                                      core.name, (alone ? kMaxDataSize : kMaxProjectDataSize) >> 20U)
                                : msg("with %1, the cores together need more than the limit of %2 MiB of data",
                                      inQuotes(name), (alone ? kMaxDataSize : kMaxProjectDataSize) >> 20U));
        };
        for (const Global& global : core.globals) {
            const Variable& variable = *global.declaration;
            if (!variable.location && !holdsArgument(variable)) add(variable.type, variable.name, variable.span);
        }
        for (const Task& task : core.tasks)
            for (const Instance& instance : task.instances)
                if (instance.variable->section != Section::Global)
                    add(instance.program->type, instance.name, instance.span);
        for (const Pou* pou : core.pous)
            if (pou->kind == PouKind::Function) add(pou->type, pou->name, pou->span);
    }
}

}  // namespace bumpless::sem
