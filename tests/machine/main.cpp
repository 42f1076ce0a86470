// The generated Verilog and driver of four `dp` members, with one of them absent, new or deaf.
#include <vector>

#include "wire.hpp"

extern "C" uint32_t cam_bus_read(volatile void* base, uint32_t offset) { return access(base, false, offset, 0); }
extern "C" void cam_bus_write(volatile void* base, uint32_t offset, uint32_t value) { access(base, true, offset, value); }

constexpr unsigned BROADCAST = 0xFFFF;

static cam_result queue(unsigned from, unsigned to, const cam_service& service = {}, size_t payload = 5) {
    std::vector<uint8_t> frame(2 + payload, 0xA5);
    frame[0] = to >> 8;
    frame[1] = to & 0xFF;
    return cam_send_with(&stations[from].cam, frame.data(), frame.size(), &service, nullptr);
}

static cam_outcome outcome(unsigned address) {
    cam_sent sent;
    for (int64_t end = now + 3000 * MICROSECOND; cam_status(&stations[address].cam, &sent) != CAM_OK;) CHECK(now < end);
    return sent.outcome;
}

static cam_outcome send(unsigned from, unsigned to, const cam_service& service = {}) {
    CHECK(queue(from, to, service) == CAM_OK);
    cam_outcome result = outcome(from);
    wait(20 * MICROSECOND);
    return result;
}

// Reads a station's frames, and counts them.
static int drain(unsigned address) {
    uint8_t frame[100];
    cam_received received;
    int count = 0;
    for (; cam_receive(&stations[address].cam, frame, sizeof frame, &received) == CAM_OK; count++) {
        CHECK(frame[2] == 0xA5 && frame[received.length - 1] == 0xA5);
    }
    return count;
}

// What station 1 knows, as a digit for each member: 1 if it is alive, and 2 more if it has missed the last broadcast.
static int roster() {
    int digits = 0;
    for (unsigned address = 1; address <= 4; address++) {
        cam_member member;
        CHECK(cam_read_member(&stations[1].cam, address, &member) == CAM_OK);
        digits = 10 * digits + member.alive + 2 * member.missed;
    }
    return digits;
}

static void spare_address() {
    cam_members members;
    cam_member member;
    CHECK(cam_read_members(&stations[1].cam, &members) == CAM_OK && members.count == 4 && !members.has_stranger);
    CHECK(cam_read_member(&stations[1].cam, 5, &member) == CAM_INVALID);
    CHECK(send(1, BROADCAST) == CAM_OUTCOME_UNACKNOWLEDGED && roster() == 1112);
    int signals = stations[1].signals;
    // The frame, and the ACK that closes its round.
    CHECK(send(1, BROADCAST) == CAM_OUTCOME_SENT && stations[1].signals == signals + 2);
    CHECK(drain(2) == 2 && drain(3) == 2);
}

static void newcomer() {
    boot(4);
    CHECK(send(4, 1) == CAM_OUTCOME_SENT && drain(1) == 1 && roster() == 1113);
    CHECK(send(1, BROADCAST) == CAM_OUTCOME_SENT && roster() == 1111);
    CHECK(send(1, 4) == CAM_OUTCOME_SENT && drain(4) == 2 && drain(2) == 1 && drain(3) == 1);
}

static void absent_member() {
    stations[2].is_plugged = false;
    CHECK(send(1, BROADCAST) == CAM_OUTCOME_UNACKNOWLEDGED && roster() == 1311);
    int64_t start = now;
    CHECK(queue(1, 2) == CAM_OK && queue(1, 3) == CAM_OK);
    CHECK(outcome(1) == CAM_OUTCOME_UNACKNOWLEDGED && outcome(1) == CAM_OUTCOME_SENT && now - start < 70 * MICROSECOND);

    cam_service service = {};
    service.attempts = 5;
    int signals = stations[1].signals;
    CHECK(send(1, 2, service) == CAM_OUTCOME_UNACKNOWLEDGED && stations[1].signals == signals + 5 + 1);
    CHECK(send(1, BROADCAST) == CAM_OUTCOME_SENT && roster() == 1211 && drain(3) == 3 && drain(4) == 2);

    stations[2].is_plugged = true;
    CHECK(send(1, 2) == CAM_OUTCOME_SENT && send(1, BROADCAST) == CAM_OUTCOME_SENT && roster() == 1111);
    CHECK(drain(2) == 2 && drain(3) == 1 && drain(4) == 1);
}

static void services() {
    cam_service service = {};
    service.no_answer = true;
    int signals = stations[2].signals;
    CHECK(send(1, 2, service) == CAM_OUTCOME_SENT && drain(2) == 1 && stations[2].signals == signals);

    // The frame before them takes 75 us.
    CHECK(queue(1, 2, {}, 80) == CAM_OK);
    service.lifetime_bits = 500;
    CHECK(queue(1, 2, service) == CAM_OK);
    service.lifetime_bits = 1500;
    CHECK(queue(1, 2, service) == CAM_OK);
    CHECK(outcome(1) == CAM_OUTCOME_SENT && outcome(1) == CAM_OUTCOME_FLUSHED && outcome(1) == CAM_OUTCOME_SENT);
    wait(20 * MICROSECOND);
    CHECK(drain(2) == 2);

    service.attempts = CAM_MOST_ATTEMPTS + 1;
    CHECK(queue(1, 2, service) == CAM_INVALID);
    std::vector<uint8_t> longest(CAM_LONGEST_FRAME + 1, 0);
    CHECK(cam_send(&stations[1].cam, longest.data(), longest.size(), nullptr) == CAM_INVALID);
    CHECK(cam_send(&stations[1].cam, longest.data(), CAM_LONGEST_FRAME, nullptr) == CAM_OK);
    CHECK(outcome(1) == CAM_OUTCOME_UNACKNOWLEDGED);
}

// The frames that stations 1 and 2 exchange in 4 ms, while station 3 sends again after each failure if it `tries`.
static int throughput(bool tries) {
    int delivered = 0, waiting[4] = {};
    for (int64_t end = now + 4000 * MICROSECOND; now < end || waiting[1] + waiting[2] + waiting[3] > 0;) {
        for (unsigned address = 1; address <= 3; address++) {
            bool wants = now < end && waiting[address] < 2 && (address < 3 || tries);
            if (wants && queue(address, address == 1 ? 2 : 1, {}, 24) == CAM_OK) waiting[address]++;
            cam_sent sent;
            if (cam_status(&stations[address].cam, &sent) != CAM_OK) continue;
            CHECK(sent.outcome == (address < 3 ? CAM_OUTCOME_SENT : CAM_OUTCOME_NO_ECHO));
            waiting[address]--;
        }
        delivered += drain(1) + drain(2);
    }
    return delivered;
}

static void deaf_station() {
    int before = throughput(false);
    stations[3].is_deaf = true;
    int signals = stations[3].signals, beside = throughput(true);
    std::printf("%d frames, and %d beside a deaf station, which made %d attempts\n", before, beside,
                stations[3].signals - signals);
    CHECK(before > 80 && 10 * beside >= 9 * before && cam_is_deaf(&stations[3].cam));

    stations[3].is_deaf = false;
    CHECK(send(1, 2) == CAM_OUTCOME_SENT && !cam_is_deaf(&stations[3].cam) && send(3, 1) == CAM_OUTCOME_SENT);
}

int main() {
    build_wire();
    for (unsigned address : {1, 2, 3}) boot(address);
    spare_address();
    newcomer();
    absent_member();
    services();
    deaf_station();
    std::puts("passed");
}
