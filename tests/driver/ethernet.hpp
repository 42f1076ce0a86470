// The driver of a second build in the same program: Ethernet frames, and the PHY behind MDIO.
#pragma once
#include "eth_driver.h"
#include "machine.hpp"

uint32_t eth_bus_read(volatile void* base, uint32_t offset) {
    Machine& machine = machine_at(base);
    if (machine.mdio_is_stuck && offset == ETH_MDIO_STATUS_OFFSET) return ETH_MDIO_STATUS_BUSY;
    return machine.access(false, offset, 0);
}

void eth_bus_write(volatile void* base, uint32_t offset, uint32_t value) {
    machine_at(base).access(true, offset, value);
}

struct Card : Machine {
    eth_device eth;

    explicit Card(Build build) : Machine(build) { CHECK(eth_init(&eth, this) == ETH_OK); }

    // The address, or the error.
    int find() {
        unsigned address;
        eth_result result = eth_phy_find(&eth, &address);
        return result == ETH_OK ? int(address) : int(result);
    }

    bool link_is(bool up, bool was_down, bool forced) {
        eth_link link;
        CHECK(eth_phy_link(&eth, phy.address, &link) == ETH_OK);
        return link.up == up && link.was_down == was_down && link.forced == forced;
    }
};

static void ethernet_frames(Build build) {
    Card card(build);
    const uint8_t address[] = {2, 3, 4, 5, 6, 7}, group[] = {3, 3, 4, 5, 6, 7};
    CHECK(eth_set_address(&card.eth, group) == ETH_INVALID);
    card.run_until([&] { return eth_set_address(&card.eth, address) == ETH_OK; });
    CHECK(card.access(false, ETH_ADDRESS_HIGH_OFFSET, 0) == 0x02030405);
    CHECK(card.access(false, ETH_ADDRESS_LOW_OFFSET, 0) == 0x0607);
    std::vector<uint8_t> frame(1519, 2);
    CHECK(eth_send(&card.eth, frame.data(), 13, nullptr) == ETH_INVALID);
    CHECK(eth_send(&card.eth, frame.data(), 1519, nullptr) == ETH_INVALID);
    CHECK(eth_send(&card.eth, frame.data(), 1518, nullptr) == ETH_OK);
    eth_sent sent;
    card.run_until([&] { return eth_status(&card.eth, &sent) == ETH_OK; });
    CHECK(sent.outcome == ETH_OUTCOME_SENT && card.starts.size() == 1);
#ifndef WITH_RELEASED
    CHECK(ETH_CLOCK_HZ == 1000000000000 / (2 * card.clk_half_period));
#endif

    Machine another_build(ONE_CLOCK);
    CHECK(eth_init(&card.eth, &another_build) == ETH_NOT_FOUND);
}

static void registers_of_the_phy(Build build) {
    for (int64_t delay : {0, 300}) {
        Card card(build);
        card.phy.output_delay = delay * Phy::NS;
        card.phy.address = 0x16;
        uint16_t value;
        for (uint16_t written : {0x8001, 0x7FFE, 0xA6C3}) {
            CHECK(eth_phy_write(&card.eth, 0x16, 0x1D, written) == ETH_OK && card.phy.scratch == written);
            CHECK(eth_phy_read(&card.eth, 0x16, 0x1D, &value) == ETH_OK && value == written);
        }
        CHECK(eth_phy_read(&card.eth, 0x0D, 1, &value) == ETH_NOT_FOUND);
        CHECK(eth_phy_read(&card.eth, 32, 1, &value) == ETH_INVALID);
        CHECK(eth_phy_write(&card.eth, 0x16, 32, 0) == ETH_INVALID);
        // An earlier program's command is still under way.
        card.access(true, ETH_MDIO_COMMAND_OFFSET, ETH_MDIO_COMMAND_READ);
        CHECK(eth_phy_read(&card.eth, 0x16, 0, &value) == ETH_OK && value == card.phy.control);
    }
}

static void finding_the_phy(Build build) {
    Card card(build);
    card.phy.answers_at_0 = true;
    CHECK(card.find() == 5);
    card.phy.answers_at_0 = false;
    for (int address : {31, 0}) {
        card.phy.address = address;
        CHECK(card.find() == address);
    }
    card.phy.address = -1;
    CHECK(card.find() == ETH_NOT_FOUND && eth_phy_force_10_half(&card.eth, 5) == ETH_NOT_FOUND);
    card.phy.is_shorted = true;
    CHECK(card.find() == ETH_NOT_FOUND);
    card.mdio_is_stuck = true;
    CHECK(card.find() == ETH_TIMED_OUT);
}

static void the_mode_and_the_link(Build build) {
    Card card(build);
    CHECK(card.link_is(false, true, false));
    card.phy.reset_ends = card.now + 200000 * Phy::NS;
    CHECK(eth_phy_force_10_half(&card.eth, 5) == ETH_AGAIN);
    card.run_until([&] { return eth_phy_force_10_half(&card.eth, 5) == ETH_OK; });
    CHECK(card.phy.control == 0);
    card.phy.set_link(true);
    CHECK(card.link_is(true, true, true) && card.link_is(true, false, true));
    card.phy.set_link(false);
    card.phy.set_link(true);
    CHECK(card.link_is(true, true, true));
    card.phy.set_link(false);
    CHECK(card.link_is(false, true, true));

    card.phy.strapped = 0x0100;
    CHECK(eth_phy_force_10_half(&card.eth, 5) == ETH_UNSUPPORTED);
    card.phy.abilities = 0x6009;
    card.phy.control = 0x2000;
    CHECK(eth_phy_force_10_half(&card.eth, 5) == ETH_UNSUPPORTED && card.phy.control == 0x2000);
}

static void ethernet(Build build) {
    for (auto test : {ethernet_frames, registers_of_the_phy, finding_the_phy, the_mode_and_the_link}) test(build);
}
