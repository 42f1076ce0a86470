// hdl/boards/phy_setup.v, which does without a driver, on the same model of a PHY.
#pragma once
#include "Vcams.h"
#include "phy.hpp"

struct Board {
    Vcams pins;
    Phy phy;
    int64_t now = 0;

    // Runs until `forced` has this level, which must be within 5 ms.
    void await(bool is_forced) {
        for (int64_t deadline = now + 5000000 * Phy::NS; pins.setup_forced != is_forced; run(1)) CHECK(now < deadline);
    }

    void run(int cycles) {
        for (; cycles > 0; cycles--, now += 20 * Phy::NS) {
            for (bool level : {false, true}) {
                pins.setup_clk = level;
                pins.eval();
            }
            pins.mdio_i = phy.sense(now, pins.setup_mdc, pins.setup_drives, pins.setup_mdio);
        }
    }
};

static void phy_setup() {
    for (int kind = 0; kind < 6; kind++) {
        Board board;
        Phy& phy = board.phy;
        phy.takes_mode_at_reset = kind & 1;
        phy.reset_time = kind < 2 ? 0 : 100000 * Phy::NS;
        phy.is_silent_in_reset = kind >= 4;
        phy.output_delay = kind % 3 ? 300 * Phy::NS : 0;
        // Some wake up after the first writes.
        phy.address = kind % 3 ? -1 : 5;
        board.run(60000);
        CHECK(!board.pins.setup_forced);
        if (kind % 3) board.run(20000);
        phy.address = 5;
        // The PHY resets itself, and again at some time while its mode is being restored.
        for (int cycles = 0; cycles < (kind < 4 ? 16000 : 1); cycles += 1000) {
            board.await(true);
            int resets = phy.resets;
            board.run(4200);
            CHECK(board.pins.setup_forced && phy.mode == 0 && phy.resets == resets);
            phy.reset(board.now);
            board.run(4200);
            CHECK(!board.pins.setup_forced);
            board.run(cycles);
            phy.reset(board.now);
            board.run(4200);
        }
        board.await(true);
        CHECK(phy.mode == 0);
    }
}
