// The driver's frames, on a CAM that receives what it sends to itself.
#pragma once
#include "cam_driver.h"
#include "machine.hpp"

using Bytes = std::vector<uint8_t>;

uint32_t cam_bus_read(volatile void* base, uint32_t offset) {
    return machine_at(base).access(false, offset, 0);
}

void cam_bus_write(volatile void* base, uint32_t offset, uint32_t value) {
    machine_at(base).access(true, offset, value);
}

// For and from station 1, so it arrives as it was sent. Frames of different lengths differ in every further byte.
static Bytes frame_of(size_t length) {
    Bytes frame{0, 1};
    while (frame.size() < length) frame.push_back(frame.size() * 37 + length);
    return frame;
}

struct Loop : Machine {
    cam_device cam;

    explicit Loop(Build build) : Machine(build) { CHECK(cam_init(&cam, this) == CAM_OK); }

    uint32_t send(const Bytes& frame, decltype(cam_send) function = cam_send) {
        uint32_t ticket;
        CHECK(function(&cam, frame.data(), frame.size(), &ticket) == CAM_OK);
        return ticket;
    }

    cam_sent status() {
        cam_sent sent;
        run_until([&] { return cam_status(&cam, &sent) == CAM_OK; });
        return sent;
    }

    // Into an odd address, with a guard on either side.
    Bytes receive(size_t capacity = CAM_LONGEST_FRAME) {
        Bytes buffer(capacity + 5, 0xEE);
        cam_result result;
        run_until([&] { return (result = cam_receive(&cam, &buffer[1], capacity, &received)) != CAM_AGAIN; });
        CHECK(result == (received.length > capacity ? CAM_TRUNCATED : CAM_OK));
        auto end = buffer.begin() + 1 + std::min(capacity, received.length);
        CHECK(buffer[0] == 0xEE && Bytes(end, end + 4) == Bytes(4, 0xEE));
        return Bytes(buffer.begin() + 1, end);
    }
    cam_received received;

    bool has_status() {
        cam_sent sent;
        return cam_status(&cam, &sent) != CAM_AGAIN;
    }

    bool has_frame() { return access(false, CAM_STATUS_OFFSET, 0) & CAM_STATUS_RX_WAITING; }
};

static void lengths(Build build) {
    Loop loop(build);
    Bytes longer(CAM_LONGEST_FRAME + 1);
    for (size_t length : {size_t(0), size_t(CAM_SHORTEST_FRAME - 1), longer.size(), size_t(0x10008)}) {
        CHECK(cam_send(&loop.cam, longer.data(), length, nullptr) == CAM_INVALID);
    }
    CHECK(!loop.has_status() && cam_receive(&loop.cam, nullptr, 0, &loop.received) == CAM_AGAIN);
    uint32_t count = 0;
    for (size_t length = CAM_SHORTEST_FRAME; length <= CAM_LONGEST_FRAME; length++, count++) {
        if (length == 12) length = CAM_LONGEST_FRAME - 4;
        CHECK(loop.send(frame_of(length)) == count);
        cam_sent sent = loop.status();
        CHECK(sent.outcome == CAM_OUTCOME_SENT && sent.ticket == count && !sent.urgent);
        CHECK(loop.receive() == frame_of(length) && !loop.received.broadcast);
    }
}

static void truncation(Build build) {
    Loop loop(build);
    Bytes frame = frame_of(10);
    for (size_t capacity = 0; capacity <= frame.size(); capacity++) {
        loop.send(frame);
        CHECK(loop.receive(capacity) == Bytes(frame.begin(), frame.begin() + capacity) && loop.received.length == 10);
        CHECK(!(loop.access(false, CAM_STATUS_OFFSET, 0) & CAM_STATUS_RX_OPEN));
    }
}

static void address_and_time(Build build) {
    Loop other(build), loop(build);
    other.send({0xFF, 0xFF, 8});
    other.status();
    const uint8_t address[] = {0x12, 0x34}, everybody[] = {0xFF, 0xFF};
    CHECK(cam_set_address(&loop.cam, everybody) == CAM_INVALID);
    loop.run_until([&] { return cam_set_address(&loop.cam, address) == CAM_OK; });
    uint32_t skew = cam_time(&loop.cam);
    skew -= loop.cycles;
    // To within three bits: a read of the clock takes time too.
    auto is_near = [&](uint32_t time, uint32_t cycle) { return std::abs(int32_t(time - skew - cycle)) < 24; };

    loop.send({0x12, 0x34, 7});
    loop.send({0x12, 0x34, 9});
    loop.run(10000);
    for (int index : {0, 1}) {
        CHECK(loop.receive() == Bytes({0x12, 0x34, uint8_t(7 + 2 * index)}) && !loop.received.broadcast);
        CHECK(is_near(loop.status().time, loop.starts.at(index)) && is_near(loop.received.time, loop.starts.at(index)));
    }
    loop.levels_to_hear = other.sent_levels;
    uint32_t start = loop.cycles;
    CHECK(loop.receive() == Bytes({0, 1, 8}) && loop.received.broadcast && is_near(loop.received.time, start));
}

static void full_queue_urgent_frame_and_flush(Build build) {
    Loop loop(build);
    Bytes bulk = frame_of(16);
    uint32_t queued = 0;
    while (cam_send(&loop.cam, bulk.data(), bulk.size(), nullptr) == CAM_OK) queued++;
    CHECK(queued == CAM_LONGEST_FRAME / 16);
    loop.run_until([&] { return loop.starts.size() == 1; });
    CHECK(loop.send(frame_of(5), cam_send_urgent) == 0);
    loop.run_until([&] { return loop.starts.size() == 2; });
    cam_flush(&loop.cam);
    for (uint32_t place = 0; place <= queued; place++) {
        cam_sent sent = loop.status();
        CHECK(sent.urgent == (place == 1) && sent.ticket == (place < 2 ? 0 : place - 1));
        CHECK(sent.outcome == (place < 2 ? CAM_OUTCOME_SENT : CAM_OUTCOME_FLUSHED));
    }
    CHECK(loop.receive() == bulk && loop.receive() == frame_of(5) && !loop.has_frame());
}

// Statuses that nobody reads stop cam_send in the end, and none is lost.
static void unread_statuses(Build build) {
    Loop loop(build);
    Bytes frame{0, 9, 0};
    uint32_t queued = 0;
    for (int refusals = 0; refusals < 3; loop.run(1000)) {
        for (refusals++; cam_send(&loop.cam, frame.data(), frame.size(), nullptr) == CAM_OK; refusals = 0) queued++;
        cam_flush(&loop.cam);
        CHECK(queued < 1000);
    }
    for (uint32_t ticket = 0; ticket < queued; ticket++) CHECK(loop.status().ticket == ticket);
    CHECK(queued == 112 && !loop.has_status() && loop.send(frame) == queued);
}

static void interrupts(Build build) {
    Loop loop(build);
    auto rises_for = [&](uint32_t event) {
        cam_enable_interrupts(&loop.cam, event);
        loop.run_until([&] { return loop.irq(); });
        return cam_interrupt(&loop.cam) == event;
    };
    auto falls = [&] {
        cam_interrupt(&loop.cam);
        loop.run(20);
        return !loop.irq();
    };
    loop.send(frame_of(4));
    CHECK(rises_for(CAM_IRQ_STATUS_TX_DONE) && loop.has_status() && falls());
    // A frame that came before cam_init interrupts too.
    loop.run_until([&] { return loop.has_frame(); });
    CHECK(cam_init(&loop.cam, &loop) == CAM_OK && !loop.irq());
    CHECK(rises_for(CAM_IRQ_STATUS_RX_WAITING) && loop.receive() == frame_of(4) && falls());
}

// A handler tries to send an urgent frame before each access of a cam_send.
static void urgent_frame_from_a_handler(Build build) {
    Loop loop(build);
    Bytes alarm = frame_of(6);
    int tries = 0;
    loop.before_access = [&] {
        CHECK(++tries < 20 && cam_send_urgent(&loop.cam, alarm.data(), alarm.size(), nullptr) == CAM_AGAIN);
    };
    loop.send(frame_of(9));
    loop.before_access = nullptr;
    CHECK(tries > 0 && loop.receive() == frame_of(9));
    CHECK(loop.send(alarm, cam_send_urgent) == 0 && loop.receive() == alarm);
}

// The processor is reset before each access in turn, while it reads one frame and writes two.
static void reset_of_the_processor(Build build) {
    struct Reset {};
    for (int moment = 0;; moment++) {
        Loop loop(build);
        loop.send(frame_of(9));
        loop.run_until([&] { return loop.has_frame(); });
        loop.run(100);
        int accesses = 0;
        loop.before_access = [&] {
            if (accesses++ == moment) throw Reset();
        };
        try {
            loop.receive();
            loop.send(frame_of(10));
            loop.send(frame_of(5), cam_send_urgent);
            loop.status();
            CHECK(moment > 15);
            return;
        } catch (Reset) {
        }
        loop.reset_processor();
        loop.run_until([&] { return cam_init(&loop.cam, &loop) == CAM_OK; });
        CHECK(!(loop.access(false, CAM_STATUS_OFFSET, 0) & CAM_STATUS_RX_OPEN));
        size_t old_signals = loop.starts.size();
        CHECK(loop.send(frame_of(7)) == 0);
        cam_sent sent = loop.status();
        bool is_its_own_status = sent.ticket == 0 && !sent.urgent && loop.starts.size() == old_signals + 1;
        CHECK(is_its_own_status);
        for (Bytes frame; (frame = loop.receive()) != frame_of(7);) {
            CHECK(frame == frame_of(9) || frame == frame_of(10) || frame == frame_of(5));
        }
        CHECK(!loop.has_status() && !loop.has_frame() && loop.starts.size() == old_signals + 1);
    }
}

#ifndef WITH_RELEASED
// A handler masks its events, and a task does the work and unmasks them. One frame then interrupts once.
static void interrupts_left_to_a_task(Build build) {
    for (uint32_t events : {CAM_IRQ_STATUS_TX_DONE | CAM_IRQ_STATUS_RX_WAITING, CAM_IRQ_STATUS_RX_FRAME}) {
        for (uint32_t unmasked : {0u, CAM_IRQ_STATUS_JABBER}) {
            Loop loop(build);
            cam_enable_interrupts(&loop.cam, events | unmasked);
            loop.send(frame_of(4));
            loop.run_until([&] { return loop.irq(); });
            cam_enable_interrupts(&loop.cam, unmasked);
            CHECK(loop.status().outcome == CAM_OUTCOME_SENT && loop.receive() == frame_of(4));
            CHECK(cam_interrupt(&loop.cam) == (events & CAM_IRQ_STATUS_RX_FRAME));
            cam_enable_interrupts(&loop.cam, events | unmasked);
            loop.run(20);
            CHECK(!loop.irq());
            // An event that was never chosen is left for whoever polls it.
            CHECK(loop.access(false, CAM_IRQ_STATUS_OFFSET, 0) & CAM_IRQ_STATUS_TX_SENT);
        }
    }
}

static void frames_left_behind_a_cleared_enable(Build build) {
    Loop loop(build);
    for (bool drops : {true, false, true}) {
        loop.starts.clear();
        loop.access(true, CAM_CONTROL_OFFSET, 0);
        for (int count = 0; count < 5; count++) loop.send({0, 9, 0});
        loop.reset_processor();
        CHECK(cam_init(&loop.cam, &loop) == CAM_AGAIN);
        loop.run(3000);
        if (drops) cam_flush(&loop.cam);
        loop.run_until([&] { return cam_init(&loop.cam, &loop) == CAM_OK; });
        CHECK(loop.starts.size() == (drops ? 0 : 5) && loop.access(false, CAM_CONTROL_OFFSET, 0) == CAM_CONTROL_ENABLE);
    }
}
#endif

static void frames(Build build) {
    for (auto test : {lengths, truncation, address_and_time, full_queue_urgent_frame_and_flush, unread_statuses, interrupts,
                      urgent_frame_from_a_handler, reset_of_the_processor}) {
        test(build);
    }
#ifndef WITH_RELEASED
    interrupts_left_to_a_task(build);
    frames_left_behind_a_cleared_enable(build);
#endif
}
