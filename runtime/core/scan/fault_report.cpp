#include "runtime/core/scan/fault_report.h"

namespace bumpless::scan {

protocol::FaultReport reportFault(const vm::Image& image, std::size_t core, const vm::Fault& fault) {
    protocol::FaultReport report;
    report.message = vm::describe(fault.kind);
    if (const vm::SourceLine* line = image.cores[core].lineAt(fault.pc)) {
        report.file = image.sources[line->file].path;
        report.line = line->line;
    }
    return report;
}

}  // namespace bumpless::scan
