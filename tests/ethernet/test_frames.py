"""Frames in both directions, in every shape in which a PHY may hand them over."""

import cocotb
from cocotb.triggers import ClockCycles
from cocotbext.eth import GmiiFrame
from station import BAD_LENGTH, EVERYONE, IS_MII, OWN, Station, bits, frame, incoming, on_wire


@cocotb.test()
async def short_lengths(dut):
    station = await Station.start(dut)
    station.offer(frame(13))
    assert await station.status() == BAD_LENGTH
    for length in [14, 15, 59, 60, 61, 62]:
        await station.send(frame(length))
    for length in [60, 61, 62]:
        await station.receive(incoming(length))
    assert station.events() == {}
    await station.play(GmiiFrame.from_payload(incoming(59), min_len=0))
    assert (await station.deliveries(), station.events()) == ([], {"runts": 1})


@cocotb.test()
async def long_lengths_with_clocks_apart(dut):
    station = await Station.start(dut)
    for length, ppm in [(1517, 200), (1518, -200)]:
        station.set_clocks(ppm)
        await station.send(frame(length))
        await station.receive(incoming(length))
    station.offer(frame(1519))
    assert (await station.status(), station.events()) == (BAD_LENGTH, {})
    await station.play(on_wire(incoming(1519)))
    assert (await station.deliveries(), station.events()) == ([], {"oversizes": 1})


@cocotb.test()
async def short_and_late_preambles(dut):
    station = await Station.start(dut)
    # With the delimiter alone, and with it as late after the carrier as a hub and a slow PHY make it.
    for missing_bytes, lead_bits in [(7, 0.1), (7, 104), (6, 3), (3, 20), (0, 48)]:
        data = incoming()
        await station.play(GmiiFrame(on_wire(data).data[missing_bytes:]), lead_bits)
        assert await station.deliveries() == [data]

    # An odd number of nibbles is missing, and one too many ends the frame.
    data = incoming()
    shifted = int.from_bytes(on_wire(data).data, "little") >> 4
    await station.play(GmiiFrame(shifted.to_bytes(72, "little")))
    assert (await station.deliveries(), station.events()) == ([data], {})


@cocotb.test()
async def odd_nibbles(dut):
    station = await Station.start(dut)
    dut.adds_nibble.value = 1
    await station.receive(incoming())
    damaged = on_wire(incoming())
    damaged.data[-1] ^= 0x80
    await station.play(damaged)
    assert (await station.deliveries(), station.events()) == ([], {"crc_errors": 1})
    dut.adds_nibble.value = 0


@cocotb.test()
async def receive_errors(dut):
    station = await Station.start(dut)
    for byte, early_bits in [(3, 0), (30, 0), (71, 0), (71, 16)]:
        spoilt = on_wire(incoming())
        spoilt.error = [int(index == byte) for index in range(72)]
        await station.play(spoilt, early_bits=early_bits)
        assert (await station.deliveries(), station.events()) == ([], {"crc_errors": 1})
    # Between frames it means nothing.
    dut.stray_error.value = 1
    await bits(20)
    dut.stray_error.value = 0
    await bits(8)
    await station.receive(incoming())


@cocotb.test()
async def data_outlasts_the_carrier(dut):
    """On RMII, CRS_DV then toggles."""
    station = await Station.start(dut)
    for early_bits in [4, 8, 12, 40]:
        await station.receive(incoming(), early_bits=early_bits)
    assert station.events() == {}


@cocotb.test(skip=IS_MII)
async def pins_change_apart_at_any_phase(dut):
    station = await Station.start(dut)
    for rxd0_lag, rxd1_lag, slips in [(0, 1, 1)] * 10 + [(3, 0, 3), (0, 3, 0)] * 3:
        dut.rxd0_lag.value, dut.rxd1_lag.value = rxd0_lag, rxd1_lag
        await ClockCycles(dut.clk, 1)
        for _ in range(slips):
            dut.slips.value = 1
            await ClockCycles(dut.clk, 1)
        dut.slips.value = 0
        await bits(8)
        await station.receive(incoming())
    dut.rxd0_lag.value = dut.rxd1_lag.value = 0


@cocotb.test()
async def own_frames_looped_back_or_not(dut):
    station = await Station.start(dut)
    for loops_back in [1, 0]:
        dut.loops_back.value = loops_back
        await station.send(frame(destination=EVERYONE))
        assert await station.deliveries() == []
        to_itself = frame(destination=OWN)
        await station.send(to_itself)
        assert await station.deliveries() == [to_itself]
        await bits(40)
        await station.receive(incoming())
    assert station.events() == {}
