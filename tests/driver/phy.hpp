// The management interface of an Ethernet PHY, after IEEE 802.3: the frames of 22.2.4.5, the registers of 22.2.4.1 and
// 22.2.4.2, and the timing of 22.2.2 and 22.3.4. Times are in picoseconds.
#pragma once
#include <cstdint>
#include <deque>

#include "check.hpp"

struct Phy {
    static constexpr int64_t NS = 1000;
    static constexpr int RELEASED = -1;

    // -1 if no PHY is fitted.
    int address = 5;
    bool answers_at_0 = false;
    // From MDC's rising edge to the PHY's next bit: 0 to 300 ns.
    int64_t output_delay = 300 * NS;
    // 100 and 10 Mbit/s at either duplex, and negotiation.
    uint16_t abilities = 0x7809;
    // It starts negotiating, at 100 Mbit/s, and isolated.
    static constexpr uint16_t AT_RESET = 0x3500;
    // The register, and the mode that is in use.
    uint16_t control = AT_RESET, mode = AT_RESET;
    // A mode is used from the next reset by software, which keeps it. Otherwise that reset is like any other.
    bool takes_mode_at_reset = false;
    bool is_silent_in_reset = false;
    // Bits of the control register that its pins hold.
    uint16_t strapped = 0;
    uint16_t scratch = 0;
    bool is_shorted = false;
    int64_t reset_time = 0, reset_ends = 0;
    int resets = 0;

    void reset(int64_t now, uint16_t new_mode = AT_RESET) {
        mode = control = new_mode | strapped;
        reset_ends = now + reset_time;
        resets++;
        set_link(false);
    }

    void set_link(bool is_up) {
        link = is_up;
        latched_link = latched_link && is_up;
    }

    // Takes the CAM's pins, and gives the level of MDIO, which has a pull-up.
    bool sense(int64_t now, bool mdc, bool enable, bool data) {
        for (; !changes.empty() && changes[0].first <= now; changes.pop_front()) driven = changes[0].second;
        int theirs = enable ? data : RELEASED;
        CHECK(theirs == RELEASED || driven == RELEASED);
        if (theirs != their_last) {
            CHECK(now - last_rise >= 10 * NS && !(mdc && !last_mdc));
            their_last = theirs;
            their_change = now;
        }
        if (mdc != last_mdc) {
            CHECK(now - last_edge >= 160 * NS);
            last_edge = now;
            last_mdc = mdc;
            if (mdc) {
                CHECK(now - last_rise >= 400 * NS && now - their_change >= 10 * NS);
                last_rise = now;
                take(now, level());
                return sense(now, mdc, enable, data);
            }
        }
        return level();
    }

  private:
    bool link = false, latched_link = false, last_mdc = false;
    int driven = RELEASED, their_last = RELEASED;
    int64_t last_edge = INT32_MIN, last_rise = INT32_MIN, their_change = INT32_MIN;
    std::deque<std::pair<int64_t, int>> changes;
    // The ones of the preamble so far, and then the bits after it.
    int ones = 0, count = 0;
    uint32_t bits = 0;
    bool is_mine = false, is_read = false;
    int number = 0;
    uint16_t answer = 0;

    bool level() const { return !is_shorted && driven != 0 && their_last != 0; }

    uint16_t read(int64_t now) {
        if (number == 0) return control | (now < reset_ends ? 0x8000 : 0);
        if (number != 1) return scratch;
        bool shown = latched_link;
        latched_link = link;
        return abilities | shown << 2;
    }

    void write(int64_t now, uint16_t value) {
        if (now < reset_ends) return;
        if (number == 0) {
            control = (value & 0x7DC0) | strapped;
            if (!takes_mode_at_reset) mode = control;
            if (value & 0x8000) reset(now, takes_mode_at_reset ? control : AT_RESET);
        }
        if (number > 1) scratch = value;
    }

    void take(int64_t now, bool bit) {
        if (count == 0 && (bit || ones < 32)) {
            ones = bit ? ones + 1 : 0;
            return;
        }
        bits = bits << 1 | bit;
        if (++count == 14) {
            // The start, the operation, the PHY and the register.
            int operation = bits >> 10 & 3, to = bits >> 5 & 31;
            CHECK((bits >> 12 & 3) == 1 && (operation == 1 || operation == 2));
            is_read = operation == 2;
            is_mine = (to == address || (to == 0 && answers_at_0)) && !(is_silent_in_reset && now < reset_ends);
            number = bits & 31;
            if (is_mine && is_read) answer = read(now);
        }
        // Nobody drives the first bit of a read's turnaround. The PHY makes the second 0.
        if (count >= 15 && is_read) CHECK(their_last == RELEASED);
        if (count >= 15 && is_read && is_mine) {
            changes.emplace_back(now + output_delay, count == 32 ? RELEASED : answer >> (31 - count) & 1);
        }
        if (count == 32) {
            CHECK(is_read || (bits >> 16 & 3) == 2);
            if (is_mine && !is_read) write(now, bits);
            ones = count = 0;
        }
    }
};
