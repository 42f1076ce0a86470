// A fault that begins at a chosen cycle of the bus's clock within one call of the driver.
#pragma once
#include "machine.hpp"

struct Fault {
    enum { STOP, RESET, HOST_RESET } kind;
    int ticks;
};

// A stop that ends just after the first time-out, one that costs some more accesses, and one that outlasts the call.
// Then a reset of one cycle, and one that outlasts the time limit, for which a write must still wait.
const Fault FAULTS[] = {
    {Fault::STOP, HASTY_TICKS + 6}, {Fault::STOP, HASTY_TICKS + 25}, {Fault::STOP, 400},
    {Fault::RESET, 1},              {Fault::RESET, 200},
};

struct HostReset {};

// Returns whether the call lasted until `instant`. The fault is over by then.
static bool strike(Machine& machine, Fault fault, int instant, const std::function<void()>& call) {
    int ticks = 0;
    auto set = [&](bool is_on) {
        if (fault.kind == Fault::STOP) machine.clk_runs = !is_on;
        if (fault.kind == Fault::RESET) machine.pins.rst = is_on;
        if (fault.kind == Fault::HOST_RESET && is_on) throw HostReset();
    };
    machine.pins.is_hasty = true;
    machine.expects_errors = fault.ticks > HASTY_TICKS;
    machine.on_tick = [&] {
        if (ticks == instant || ticks == instant + fault.ticks) set(ticks == instant);
        ticks++;
    };
    try {
        call();
    } catch (HostReset) {
        machine.on_tick = nullptr;
        machine.reset_processor();
        return true;
    }
    bool was_struck = ticks > instant;
    if (was_struck) machine.run_until([&] { return ticks > instant + fault.ticks + 20; });
    machine.on_tick = nullptr;
    machine.expects_errors = false;
    return was_struck;
}
