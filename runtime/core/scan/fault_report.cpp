#include "runtime/core/scan/fault_report.h"

namespace bumpless::scan {

protocol::FaultReport reportFault(const bytecode::Image& image, std::size_t core, const bytecode::Fault& fault) {
    protocol::FaultReport report;
    report.message = bytecode::describe(fault.kind);
    if (const bytecode::SourceLine* line = image.cores[core].lineAt(fault.pc)) {
        report.file = image.sources[line->file].path;
        report.line = line->line;
    }
    return report;
}

}  // namespace bumpless::scan
