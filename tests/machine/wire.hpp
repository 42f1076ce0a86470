// Generated CAMs on one wire, each on a clock of its own, and the bus by which the driver reaches each.
#pragma once
#include <array>
#include <cstdio>
#include <cstdlib>

#include "Vcam.h"
#include "cam_driver.h"

#define CHECK(condition) \
    ((condition) ? void() : (std::printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), std::exit(1)))

constexpr int64_t MICROSECOND = 1000000;

struct Station {
    Vcam pins;
    cam_device cam;
    int64_t next_edge = 0, half_period = 0;
    bool is_plugged = false, is_deaf = false, was_sending = false;
    int signals = 0;
};

// By address. Times are in picoseconds.
inline std::array<Station, 5> stations;
inline int64_t now = 0;

// Goes on until `station` has had a rising edge.
inline void tick(Station& station) {
    for (;;) {
        Station* next = &stations[1];
        bool line = false;
        for (size_t address = 1; address < stations.size(); address++) {
            Station& other = stations[address];
            if (other.next_edge < next->next_edge) next = &other;
            line |= other.is_plugged && other.pins.line_tx;
        }
        now = next->next_edge;
        next->next_edge += next->half_period;
        next->pins.line_rx = line && next->is_plugged && !next->is_deaf;
        next->pins.clk ^= 1;
        next->pins.eval();
        next->signals += next->pins.line_tx_en && !next->was_sending;
        next->was_sending = next->pins.line_tx_en;
        if (next == &station && station.pins.clk) return;
    }
}

inline void wait(int64_t time) {
    for (int64_t end = now + time; now < end;) tick(stations[1]);
}

inline uint32_t access(volatile void* base, bool is_write, uint32_t offset, uint32_t value) {
    Station& station = *static_cast<Station*>(const_cast<void*>(base));
    Vcam& pins = station.pins;
    pins.s_axil_awaddr = pins.s_axil_araddr = offset;
    pins.s_axil_wdata = value;
    pins.s_axil_awvalid = pins.s_axil_wvalid = is_write;
    pins.s_axil_arvalid = !is_write;
    while (!(is_write ? pins.s_axil_wready : pins.s_axil_arready)) tick(station);
    tick(station);
    pins.s_axil_awvalid = pins.s_axil_wvalid = pins.s_axil_arvalid = 0;
    while (!(is_write ? pins.s_axil_bvalid : pins.s_axil_rvalid)) tick(station);
    CHECK((is_write ? pins.s_axil_bresp : pins.s_axil_rresp) == 0);
    value = pins.s_axil_rdata;
    tick(station);
    return value;
}

inline void build_wire() {
    for (size_t address = 1; address < stations.size(); address++) {
        Station& station = stations[address];
        // Neighbours' clocks are 160 ppm apart.
        station.half_period = 6248 + address;
        station.next_edge = 1700 * address;
        station.pins.address = address;
        station.pins.s_axil_wstrb = 0xF;
        station.pins.s_axil_bready = station.pins.s_axil_rready = station.pins.rst = 1;
    }
}

// Plugs a station in, and starts its firmware.
inline void boot(unsigned address) {
    Station& station = stations[address];
    station.pins.rst = 1;
    tick(station);
    station.pins.rst = 0;
    station.is_plugged = true;
    CHECK(cam_init(&station.cam, &station) == CAM_OK);
}
