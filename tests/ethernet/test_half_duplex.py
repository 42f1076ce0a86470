"""Clause 4 of IEEE 802.3: deferral, the gap, collisions and the jam."""

import itertools
import zlib

import cocotb
from cocotb.triggers import FallingEdge
from station import IS_MII, IS_SLOTTED, LATE_COLLISION, SENT, Station, bits, frame, incoming, now, on_wire

PREAMBLE = b"\x55" * 7 + b"\xd5"


def is_frame(arrival):
    return len(arrival) >= 72 and arrival.check_fcs()


def with_fcs(data, fcs):
    """`data` and four more bytes, chosen so that the whole has this FCS."""
    state = fcs ^ 0xFFFFFFFF
    for _ in range(32):
        state = ((state ^ 0xEDB88320) << 1 | 1) & 0xFFFFFFFF if state >> 31 else state << 1
    data += (state ^ zlib.crc32(data) ^ 0xFFFFFFFF).to_bytes(4, "little")
    assert zlib.crc32(data) == fcs
    return data


@cocotb.test()
async def deferral_and_gap(dut):
    station = await Station.start(dut)
    frames = [frame() for _ in range(3)]
    dut.remote.value = 1
    await bits(10)
    for data in frames:
        station.offer(data)
    await bits(600)
    dut.remote.value = 0
    await FallingEdge(dut.carrier_pin)
    carrier_end = now()
    assert [await station.status() for _ in frames] == [SENT] * 3
    assert await station.arrivals() == [on_wire(data) for data in frames]
    gaps = [after[0] - before[1] for before, after in itertools.pairwise([(0, carrier_end), *station.bursts])]
    # Under a slotted policy the last sender lets the others go first.
    least = [96, 128, 128] if IS_SLOTTED else [96] * 3
    assert all(0 <= gap - bits <= (16 if IS_SLOTTED else 8) for gap, bits in zip(gaps, least, strict=True)), gaps


@cocotb.test()
async def collisions_in_the_preamble(dut):
    for after_bits in [0.5, 44]:
        station = await Station.start(dut)
        data = frame()
        station.offer(data)
        await station.collide(after_bits)
        assert await station.status() == SENT
        fragment, whole = await station.arrivals()
        (start, end), (again, _) = station.bursts
        assert (fragment.data[:8], round(end - start), whole) == (PREAMBLE, 96, on_wire(data))
        assert again - end >= 8 + 96
        assert station.events() == {"collisions": 1, "runts": 1}


@cocotb.test()
async def collisions_within_the_slot(dut):
    station = await Station.start(dut)
    for after_bits in [65, 101.3, 150.6] + (not IS_SLOTTED) * [511]:
        data = frame(80)
        station.offer(data)
        began = await station.collide(after_bits)
        assert await station.status() == SENT
        assert 32 <= station.bursts[-2][1] - began <= 32 + 14
        fragment, whole = await station.arrivals()
        assert not is_frame(fragment) and whole == on_wire(data)


@cocotb.test()
async def late_collisions(dut):
    """Up to the frame's last nibbles. Nothing is sent again, and no jam completes a frame."""
    station = await Station.start(dut)
    for after_bits in [585, *range(592, 636, 4)]:
        data = frame(68)
        station.offer(data)
        await station.collide(after_bits)
        assert await station.status() == LATE_COLLISION
        (arrival,) = await station.arrivals()
        assert arrival == on_wire(data) or not is_frame(arrival)


@cocotb.test()
async def no_payload_makes_the_jam_its_fcs(dut):
    station = await Station.start(dut)
    for after_bits in range(596, 612, 4):
        # A jam of ones would be its FCS. It goes on with ones, so that it matters less where the jam begins.
        station.offer(with_fcs(frame(64), 0xFFFFFFFF) + b"\xff" * 12)
        await station.collide(after_bits)
        assert await station.status() == LATE_COLLISION
        (arrival,) = await station.arrivals()
        assert not is_frame(arrival)


@cocotb.test(skip=not IS_MII)
async def sqe_test(dut):
    station = await Station.start(dut)
    for delay_bits, has_carrier in [(6, 0), (16, 0), (6, 1), (16, 1)]:
        dut.sqe_has_carrier.value = has_carrier
        data = frame()
        station.offer(data)
        await FallingEdge(dut.sending)
        await bits(delay_bits)
        dut.sqe.value = 1
        await bits(15)
        dut.sqe.value = 0
        assert (await station.status(), await station.arrivals(), station.events()) == (SENT, [on_wire(data)], {})


@cocotb.test(skip=IS_MII)
async def an_echo_with_a_carrier_is_a_collision(dut):
    """RMII has no other sign of one."""
    station = await Station.start(dut)
    dut.loops_back.value = 1
    station.offer(frame())
    await station.collide(24)
    dut.loops_back.value = 0
    assert (await station.status(), len(await station.arrivals()), station.events()["collisions"]) == (SENT, 2, 1)


@cocotb.test()
async def full_duplex_partner(dut):
    """It sends whenever it likes, and never jams or repeats. Its frame is lost, and so is ours if it comes late."""
    station = await Station.start(dut)
    for after_bits, status, event in [(140, SENT, "runts"), (700, LATE_COLLISION, "crc_errors")]:
        data = frame(120)
        station.offer(data)
        await station.begun()
        await bits(after_bits)
        await station.play(on_wire(incoming()))
        assert await station.status() == status
        fragment, *repeats = await station.arrivals()
        assert not is_frame(fragment) and repeats == [on_wire(data)] * (status == SENT)
        assert (await station.deliveries(), station.events()) == ([], {"collisions": 1, event: 1})
