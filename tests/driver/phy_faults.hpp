// Resets of the PHY, and with a host clock those of the CAM and stops of `clk`, within the functions for the PHY.
#pragma once
#include "ethernet.hpp"
#include "strike.hpp"

static eth_result force(Card& card) {
    eth_result result;
    card.run_until([&] { return (result = eth_phy_force_10_half(&card.eth, 5)) != ETH_AGAIN; });
    return result;
}

// Each kind of PHY is reset in each half of each MDIO frame, for no time or for long, and answers meanwhile or not.
static void the_phy_is_reset_while_it_is_forced(Build build) {
    for (int kind = 0; kind < 6; kind++) {
        for (int instant = 0, ticks = 1; ticks > instant; instant += 1100) {
            Card card(build);
            card.phy.takes_mode_at_reset = kind & 1;
            card.phy.reset_time = kind < 2 ? 0 : 50000 * Phy::NS;
            card.phy.is_silent_in_reset = kind >= 4;
            ticks = 0;
            // Until the PHY has answered once, it cannot be told from a missing one.
            card.on_tick = [&] {
                if (ticks++ == 1800 + instant) card.phy.reset(card.now);
            };
            CHECK(force(card) == ETH_OK);
            card.on_tick = nullptr;
            ticks -= 1800;
            // A reset within the last read can no longer be seen, but by the next poll.
            CHECK(card.phy.mode == 0 || (ticks - instant < 1000 && eth_phy_poll(&card.eth, 5) == ETH_AGAIN));
        }
    }
}

static void polling_restores_the_mode(Build build) {
    for (bool takes_mode_at_reset : {false, true}) {
        Card card(build);
        card.phy.takes_mode_at_reset = takes_mode_at_reset;
        card.phy.is_silent_in_reset = true;
        card.phy.reset_time = 100000 * Phy::NS;
        auto poll = [&] {
            card.phy.set_link(true);
            eth_result result = eth_phy_poll(&card.eth, 5);
            CHECK(result == ETH_AGAIN || (result == ETH_OK && card.phy.mode == 0));
            return result == ETH_OK;
        };
        for (int round = 0; round < 2; round++) {
            CHECK(!poll());
            card.run_until(poll);
            int resets = card.phy.resets;
            CHECK(poll() && card.phy.resets == resets);
            card.phy.reset(card.now);
        }
    }
    Card card(build);
    CHECK(eth_phy_poll(&card.eth, 6) == ETH_NOT_FOUND);
}

#if ETH_HAS_HOST_CLOCK
static void mdio_is_struck(Fault fault) {
    Card card(CROSSED_ETHERNET);
    // Every instant around the command and around its end, and some while its bits go.
    for (int instant = 0, struck = 1; struck > 0; instant += instant < 60 || instant > 1560 ? 3 : 211) {
        uint16_t written = uint16_t(0x9249 + 77 * instant), value = 0;
        eth_result result;
        struck = strike(card, fault, instant, [&] { result = eth_phy_write(&card.eth, 5, 0x1D, written); });
        CHECK(result == ETH_OK ? card.phy.scratch == written : result == ETH_TIMED_OUT && fault.kind == Fault::STOP);
        card.run(1800);
        card.phy.scratch = uint16_t(~written);
        struck += strike(card, fault, instant, [&] { result = eth_phy_read(&card.eth, 5, 0x1D, &value); });
        CHECK(result == ETH_OK ? value == uint16_t(~written) : result == ETH_TIMED_OUT && fault.kind == Fault::STOP);
        card.run(1800);
    }
}
#endif

static void phy_faults(Build build) {
    polling_restores_the_mode(build);
#if ETH_HAS_HOST_CLOCK
    for (int index : {0, 1, 3}) mdio_is_struck(FAULTS[index]);
#else
    the_phy_is_reset_while_it_is_forced(build);
#endif
}
