// A driver that knows nothing of time-outs, when `clk` stops.
#pragma once
#include "ethernet.hpp"
#include "frames.hpp"
#include "strike.hpp"

static void released_driver_without_clk() {
    Card card(CROSSED_ETHERNET);
    card.clk_runs = false;
    card.expects_errors = true;
    uint16_t value;
    CHECK(eth_phy_read(&card.eth, 5, 0, &value) == ETH_TIMED_OUT);

    // No frame goes out with words missing, or made up with those of the next.
    for (int instant = 0; instant < 110; instant += 5) {
        Loop loop(CROSSED);
        Bytes frame = frame_of(16);
        auto send = [&] { cam_send(&loop.cam, frame.data(), frame.size(), nullptr); };
        strike(loop, FAULTS[1], instant, send);
        loop.expects_errors = true;
        send();
        loop.run(5000);
        while (loop.has_frame()) CHECK(loop.receive() == frame);
        CHECK(cam_init(&loop.cam, &loop) == CAM_OK && loop.send(frame) == 0 && loop.receive() == frame);
    }
}
