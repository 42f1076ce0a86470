// With a host clock: a stop of `clk`, and a reset of either side, at every instant of every function for frames.
#pragma once
#include "frames.hpp"
#include "strike.hpp"

// One of its words is what a read gives that has timed out.
const Bytes LOOKS_LOST{0, 1, 7, 8, 2, 0, 1, 0, 9, 10};
static_assert(CAM_NO_ANSWER == 0x00010002);

static bool was_reset(Loop& loop) {
    bool was = loop.access(false, CAM_IRQ_STATUS_OFFSET, 0) & CAM_IRQ_STATUS_WAS_RESET;
    loop.access(true, CAM_IRQ_STATUS_OFFSET, CAM_IRQ_STATUS_WAS_RESET);
    return was;
}

// With the hardware's own time limit, and a frame that waits with its interrupt.
static void the_bus_answers_without_clk() {
    Loop loop(CROSSED);
    cam_enable_interrupts(&loop.cam, CAM_IRQ_STATUS_RX_WAITING);
    loop.send(LOOKS_LOST);
    loop.run_until([&] { return loop.irq(); });
    loop.clk_runs = false;
    loop.expects_errors = true;
    int ticks = 0;
    loop.on_tick = [&] { ticks++; };
    CHECK(loop.access(false, CAM_ID_OFFSET, 0) == CAM_NO_ANSWER && loop.errors == 1 && ticks > 16383 && ticks < 16400);
    cam_sent sent;
    const uint8_t address[] = {0, 1};
    CHECK(cam_send(&loop.cam, LOOKS_LOST.data(), 4, nullptr) == CAM_TIMED_OUT);
    CHECK(cam_status(&loop.cam, &sent) == CAM_TIMED_OUT && cam_set_address(&loop.cam, address) == CAM_TIMED_OUT);
    CHECK(cam_receive(&loop.cam, nullptr, 0, &loop.received) == CAM_TIMED_OUT);
    CHECK(cam_interrupt(&loop.cam) == 0 && !loop.irq() && cam_check(&loop.cam) == CAM_TIMED_OUT && ticks < 16600);
    loop.clk_runs = true;
    loop.run_until([&] { return loop.irq(); });
    CHECK(cam_check(&loop.cam) == CAM_TIMED_OUT && cam_check(&loop.cam) == CAM_OK);
    CHECK(loop.status().outcome == CAM_OUTCOME_SENT && loop.receive() == LOOKS_LOST);

    loop.clk_runs = false;
    loop.reset_processor();
    CHECK(cam_init(&loop.cam, &loop) == CAM_TIMED_OUT);
    loop.clk_runs = true;
    loop.run(20);
    CHECK(cam_init(&loop.cam, &loop) == CAM_OK && cam_check(&loop.cam) == CAM_OK);
}

// Each cycle of `clk` is within the time limit, and an access is far beyond it.
static void a_slow_clk_is_no_stopped_one() {
    Loop loop(CROSSED);
    loop.send(frame_of(CAM_LONGEST_FRAME));
    loop.run_until([&] { return loop.has_frame(); });
    loop.pins.is_hasty = true;
    loop.clk_half_period *= 20;
    CHECK(loop.receive() == frame_of(CAM_LONGEST_FRAME));
}

static void a_reset_is_an_event_when_it_ends() {
    Machine untouched(CROSSED);
    untouched.reset_cam(30);
    CHECK(untouched.access(false, CAM_IRQ_STATUS_OFFSET, 0) == 0);

    Loop loop(CROSSED);
    cam_enable_interrupts(&loop.cam, CAM_IRQ_STATUS_WAS_RESET);
    loop.pins.rst = 1;
    loop.run(100);
    CHECK(!loop.irq());
    for (int again : {0, 1}) {
        loop.reset_cam(1);
        CHECK(loop.irq() && cam_interrupt(&loop.cam) == CAM_IRQ_STATUS_WAS_RESET);
        loop.run(20 + again);
        CHECK(!loop.irq());
    }
}

static void a_frame_is_struck_on_each_of_its_three_calls(Fault fault) {
    Loop loop(CROSSED);
    uint32_t count = 0;
    for (int instant = 0, struck = 1; struck > 0; instant++, count++) {
        struck = 0;
        auto call = [&](const std::function<cam_result()>& function) {
            cam_result result;
            bool was_struck = strike(loop, fault, instant, [&] { result = function(); });
            if (fault.kind == Fault::RESET) CHECK(was_reset(loop) == was_struck);
            CHECK(result == CAM_OK || (was_struck && (result == CAM_TIMED_OUT || result == CAM_AGAIN)));
            CHECK(result != CAM_TIMED_OUT || fault.kind == Fault::STOP);
            if (result != CAM_OK) loop.run_until([&] { return function() == CAM_OK; });
            struck += was_struck;
        };
        Bytes frame = LOOKS_LOST, buffer(16);
        frame[2] = uint8_t(instant);
        bool is_urgent = instant % 3 == 0;
        uint32_t ticket;
        loop.starts.clear();
        call([&] { return (is_urgent ? cam_send_urgent : cam_send)(&loop.cam, frame.data(), frame.size(), &ticket); });

        loop.run_until([&] { return loop.access(false, CAM_STATUS_OFFSET, 0) & CAM_STATUS_TX_DONE; });
        if (!loop.starts.empty()) loop.run_until([&] { return loop.has_frame(); });
        cam_sent sent;
        call([&] { return cam_status(&loop.cam, &sent); });
        uint32_t time = loop.access(false, CAM_TX_TIME_OFFSET, 0);
        CHECK(sent.ticket == ticket && sent.urgent == is_urgent && sent.time == time);
        CHECK(sent.outcome == CAM_OUTCOME_SENT || (fault.kind == Fault::RESET && sent.outcome == CAM_OUTCOME_FLUSHED));
        CHECK(loop.starts.size() == (sent.outcome == CAM_OUTCOME_SENT));
        if (sent.outcome != CAM_OUTCOME_SENT) {
            loop.send(frame);
            loop.status();
            loop.run_until([&] { return loop.has_frame(); });
        }

        call([&] { return cam_receive(&loop.cam, buffer.data(), buffer.size(), &loop.received); });
        buffer.resize(loop.received.length);
        CHECK(buffer == frame && loop.received.time == loop.access(false, CAM_RX_TIME_OFFSET, 0));
        CHECK(!loop.has_status() && !loop.has_frame());
    }
    CHECK(count > 100);
}

static void the_other_functions_are_struck(Fault fault) {
    Loop loop(CROSSED);
    for (int instant = 0, struck = 1; struck > 0; instant++) {
        cam_result result;
        loop.access(true, CAM_CONTROL_OFFSET, 0);
        loop.access(true, CAM_IRQ_MASK_OFFSET, CAM_IRQ_STATUS_RUNT);
        loop.access(true, CAM_TX_LENGTH_OFFSET, 8);
        struck = strike(loop, fault, instant, [&] { result = cam_init(&loop.cam, &loop); });
        if (result != CAM_OK) CHECK(result == CAM_TIMED_OUT && cam_init(&loop.cam, &loop) == CAM_OK);
        CHECK(loop.access(false, CAM_CONTROL_OFFSET, 0) == 1 && loop.access(false, CAM_IRQ_MASK_OFFSET, 0) == 0);
        CHECK(!(loop.access(false, CAM_STATUS_OFFSET, 0) & CAM_STATUS_TX_OPEN));
        was_reset(loop);

        const uint8_t address[] = {1, uint8_t(instant)};
        struck += strike(loop, fault, instant, [&] {
            while ((result = cam_set_address(&loop.cam, address)) == CAM_AGAIN) {}
        });
        bool is_set = loop.access(false, CAM_ADDRESS_LOW_OFFSET, 0) == (0x100u | address[1]);
        CHECK(result == CAM_TIMED_OUT || (result == CAM_OK && (is_set || was_reset(loop))));

        // These have no result, so cam_check must tell if they have failed.
        cam_check(&loop.cam);
        uint32_t time, events, before = cam_time(&loop.cam);
        struck += strike(loop, fault, instant, [&] {
            cam_enable_interrupts(&loop.cam, CAM_IRQ_STATUS_TX_FAILED);
            events = cam_interrupt(&loop.cam);
            time = cam_time(&loop.cam);
            cam_flush(&loop.cam);
        });
        bool has_worked = loop.access(false, CAM_IRQ_MASK_OFFSET, 0) == CAM_IRQ_STATUS_TX_FAILED && time - before < 999;
        CHECK(events == 0 && (has_worked || cam_check(&loop.cam) == CAM_TIMED_OUT));
    }
}

static void the_host_is_reset_in_an_access() {
    Loop loop(CROSSED);
    for (int instant = 0, struck = 1; struck > 0; instant++) {
        loop.send(frame_of(5));
        loop.run_until([&] { return loop.has_frame(); });
        struck = strike(loop, {Fault::HOST_RESET, 0}, instant, [&] {
            loop.receive();
            loop.send(frame_of(6));
        });
        loop.run_until([&] { return cam_init(&loop.cam, &loop) == CAM_OK; });
        loop.run(100);
        for (Bytes frame; loop.has_frame();) CHECK((frame = loop.receive()) == frame_of(5) || frame == frame_of(6));
        CHECK(!loop.has_status());
    }
}

// The stop is met by a handler, so the access that it has interrupted never reaches the CAM.
static void a_handler_times_out_before_each_access() {
    Loop loop(CROSSED);
    loop.pins.is_hasty = loop.expects_errors = true;
    int lost_frames = 0;
    for (int moment = 0; moment < 9; moment++) {
        auto call = [&](const std::function<cam_result()>& function) {
            int accesses = 0;
            loop.before_access = [&] {
                if (accesses++ != moment) return;
                loop.clk_runs = false;
                cam_interrupt(&loop.cam);
            };
            cam_result result = function();
            loop.before_access = nullptr;
            loop.clk_runs = true;
            if (result != CAM_OK) loop.run_until([&] { return function() == CAM_OK; });
            loop.run(20);
        };
        uint32_t earlier = loop.send(frame_of(4)), ticket;
        call([&] { return cam_send(&loop.cam, LOOKS_LOST.data(), LOOKS_LOST.size(), &ticket); });
        cam_sent first = loop.status(), second = loop.status();
        CHECK(first.ticket == earlier && first.outcome == CAM_OUTCOME_SENT && second.ticket == ticket);
        if (second.outcome != CAM_OUTCOME_SENT) {
            lost_frames++;
            CHECK(loop.send(LOOKS_LOST) == ticket + 1 && loop.status().outcome == CAM_OUTCOME_SENT);
        }
        CHECK(loop.receive() == frame_of(4));
        loop.run_until([&] { return loop.has_frame(); });
        Bytes buffer(LOOKS_LOST.size());
        call([&] { return cam_receive(&loop.cam, buffer.data(), buffer.size(), &loop.received); });
        CHECK(buffer == LOOKS_LOST && !loop.has_frame() && !loop.has_status());
    }
    CHECK(lost_frames == 1);
}

static void a_frame_is_not_completed_in_another_buffer() {
    Loop loop(CROSSED);
    loop.send(frame_of(16));
    loop.run_until([&] { return loop.has_frame(); });
    Bytes one(16), another(16);
    auto receive = [&](Bytes& buffer) { return cam_receive(&loop.cam, buffer.data(), 16, &loop.received); };
    strike(loop, FAULTS[2], 65, [&] { CHECK(receive(one) == CAM_TIMED_OUT && one[1] == 1); });
    CHECK(receive(another) == CAM_INVALID && receive(another) == CAM_AGAIN);
}

static void faults() {
    the_bus_answers_without_clk();
    a_slow_clk_is_no_stopped_one();
    a_reset_is_an_event_when_it_ends();
    a_handler_times_out_before_each_access();
    a_frame_is_not_completed_in_another_buffer();
    the_host_is_reset_in_an_access();
    for (Fault fault : FAULTS) {
        a_frame_is_struck_on_each_of_its_three_calls(fault);
        the_other_functions_are_struck(fault);
    }
}
