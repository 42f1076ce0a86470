// What the drivers run on: the Verilated `cams`, its clocks, and a bus on which an unexpected error ends the test.
#pragma once
#include <deque>
#include <functional>
#include <vector>

#include "Vcams.h"
#include "phy.hpp"

enum Build { ONE_CLOCK, CROSSED, ETHERNET, CROSSED_ETHERNET };

// The time limit of an access while the pin `is_hasty` is high.
constexpr int HASTY_TICKS = 64;

struct Machine {
    Vcams pins;
    Build build;
    Phy phy;
    int64_t now = 0, next_clk = 0, next_host_clk = 0;
    // The host's clock is the slower, so a reset for one of its cycles meets an edge of `clk`.
    int64_t clk_half_period = build >= ETHERNET ? 10000 : 6250, host_half_period = build >= ETHERNET ? 10271 : 9371;
    bool clk_runs = true, expects_errors = false;
    int errors = 0;
    // Rising edges of `clk`, and their count at the start of each signal that the CAM has sent.
    uint32_t cycles = 0;
    std::vector<uint32_t> starts;
    bool was_sending = false;
    // The levels of what it has sent, and those that it will hear from another station, one for each cycle.
    std::deque<bool> sent_levels, levels_to_hear;
    // Called before each access. It may throw, or play an interrupt handler.
    std::function<void()> before_access;
    // Called at each rising edge of the bus's clock. It may throw.
    std::function<void()> on_tick;
    // As if the CAM's clock had stopped in the middle of an MDIO frame.
    bool mdio_is_stuck = false;

    explicit Machine(Build build) : build(build) {
        pins.select = build;
        pins.rst = pins.host_rst = 1;
        run(10);
        pins.rst = pins.host_rst = 0;
        run(10);
    }

    bool bit(unsigned bits) const { return bits >> build & 1; }
    bool irq() const { return bit(pins.irq); }

    // Goes on to the next rising edge of the bus's clock.
    void tick() {
        if (on_tick) on_tick();
        for (bool is_crossed = build & 1;;) {
            bool is_host = is_crossed && next_host_clk < next_clk;
            now = is_host ? next_host_clk : next_clk;
            (is_host ? next_host_clk : next_clk) += is_host ? host_half_period : clk_half_period;
            if (!is_host && !clk_runs) continue;
            bool rises = (is_host ? pins.host_clk : pins.clk) ^= 1;
            pins.eval();
            if (rises && !is_host) {
                cycles++;
                if (bit(pins.sending) && !was_sending) starts.push_back(cycles);
                was_sending = bit(pins.sending);
                if (was_sending) sent_levels.push_back(bit(pins.line));
                pins.others = !levels_to_hear.empty() && levels_to_hear[0];
                if (!levels_to_hear.empty()) levels_to_hear.pop_front();
                if (build >= ETHERNET) {
                    pins.mdio_i = phy.sense(now, bit(pins.mdc << 2), bit(pins.mdio_oe << 2), bit(pins.mdio_o << 2));
                }
            }
            if (rises && is_host == is_crossed) return;
        }
    }

    void run(int ticks) {
        while (ticks-- > 0) tick();
    }

    void run_until(const std::function<bool()>& is_done) {
        for (int64_t deadline = now + 3000000000; !is_done(); tick()) CHECK(now < deadline);
    }

    uint32_t access(bool is_write, uint32_t offset, uint32_t value) {
        if (auto hook = before_access) hook();
        pins.offset = offset;
        pins.wdata = value;
        (is_write ? pins.write : pins.read) = 1;
        run_until([&] { return bit(is_write ? pins.write_ready : pins.read_ready); });
        tick();
        pins.write = pins.read = 0;
        run_until([&] { return bit(is_write ? pins.bvalid : pins.rvalid); });
        bool is_bus_error = (is_write ? pins.bresp : pins.rresp) >> 2 * build & 3;
        CHECK(!is_bus_error || expects_errors);
        errors += is_bus_error;
        value = pins.rdata;
        tick();
        return value;
    }

    void reset_cam(int ticks) {
        pins.rst = 1;
        run(ticks);
        pins.rst = 0;
        run(20);
    }

    void reset_processor() {
        pins.write = pins.read = 0;
        pins.host_rst = 1;
        run(3);
        pins.host_rst = 0;
    }
};

// The drivers get a machine as their `base`.
inline Machine& machine_at(volatile void* base) {
    return *static_cast<Machine*>(const_cast<void*>(base));
}
