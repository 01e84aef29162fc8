#include "runtime/firmware/firmware.h"

#include "runtime/firmware/board.h"
#include "runtime/firmware/calendar.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/memory.h"
#include "runtime/firmware/runner.h"
#include "runtime/firmware/service.h"

namespace bumpless::firmware {

void runServer() {
    memory::divide(board::ram());
    cpu::startScanLoops();
    Controller controller;
    Service service(controller);
    protocol::Responder responder(service, memory::requestLimit());
    protocol::PacketReader reader;
    while (true) {
        controller.keepUp();
        while (const auto byte = cpu::receive()) {
            const auto packet = reader.take(*byte);
            if (!packet) continue;
            calendar::hear(packet->calendar);
            if (const auto reply = responder.reply(*packet)) board::send(toLine(*reply));
            controller.keepUp();
        }
        cpu::idle();
    }
}

void runScanLoop(unsigned core) { Runner::of(core).loop(); }

void tick(unsigned core) { Runner::of(core).tick(); }

}  // namespace bumpless::firmware
