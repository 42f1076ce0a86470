"""A PHY that has no link, or on MII clocks that are not what they should be."""

import random

import cocotb
from station import HALF_NIBBLE_PS, IS_MII, NO_ECHO, OWN, SENT, Station, bits, frame, incoming, on_wire


async def fails(station, frames=1):
    for _ in range(frames):
        station.offer(frame())
    assert [await station.status() for _ in range(frames)] == [NO_ECHO] * frames


@cocotb.test()
async def no_link(dut):
    station = await Station.start(dut)
    dut.has_link.value = 0
    await fails(station, 2)
    # It comes in the middle of one frame, and goes in the middle of the next.
    for has_link in [1, 0]:
        station.offer(frame())
        await station.begun()
        await bits(300)
        dut.has_link.value = has_link
        assert await station.status() == NO_ECHO
    dut.has_link.value = 1
    assert (len(await station.arrivals()), station.events()) == (4, {"runts": 4})
    await station.send(frame())


@cocotb.test()
async def a_frame_to_itself_arrives_only_with_status_0(dut):
    station = await Station.start(dut)
    statuses = set()
    # The link goes before the frame, in it, and around its last bit.
    for after_bits in [0, 300, 566, 570, 572, 574, 576, 580]:
        to_itself = frame(destination=OWN)
        station.offer(to_itself)
        await station.begun()
        await bits(after_bits + 0.5)
        dut.has_link.value = 0
        status = await station.status()
        statuses.add(status)
        await bits(40)
        assert await station.deliveries() == ([to_itself] if status == SENT else []), after_bits
        dut.has_link.value = 1
    assert statuses == {SENT, NO_ECHO}


@cocotb.test(skip=not IS_MII)
async def no_clocks_or_those_of_100_mbit(dut):
    station = await Station.start(dut)
    for half_ps in [0, HALF_NIBBLE_PS // 10]:
        dut.tx_half_ps.value = dut.rx_half_ps.value = half_ps
        await bits(10)
        await fails(station, 2)
        assert station.bursts == []
        station.set_clocks(0)
        await bits(8)
        await station.send(frame())
        await station.receive(incoming())
        station.bursts.clear()


@cocotb.test(skip=not IS_MII)
async def transmit_clock_stops_in_a_frame(dut):
    """`TX_EN` stays high, and so does the carrier. The frames behind fail too."""
    station = await Station.start(dut)
    station.offer(frame())
    await station.begun()
    await bits(200)
    dut.tx_half_ps.value = 0
    assert await station.status() == NO_ECHO
    await fails(station, 2)
    station.set_clocks(0)
    await bits(8)
    assert len(await station.arrivals()) == 1
    await station.send(frame())


@cocotb.test(skip=not IS_MII)
async def transmit_clock_returns_at_any_time(dut):
    """Status 0 is given only to a frame that went out whole, after a gap."""
    station = await Station.start(dut)
    statuses = set()
    # It is back within the frame that it has stopped in, or about when the next would start.
    for stop_bits, back_bits in [(3, 4), (570, 5)] + [(560, bits_after) for bits_after in range(100, 180, 9)]:
        frames = [frame(), frame()]
        for data in frames:
            station.offer(data)
        await station.begun()
        await bits(stop_bits + random.random())
        dut.tx_half_ps.value = 0
        await bits(back_bits)
        station.set_clocks(0)
        assert await station.status() == NO_ECHO
        status = await station.status()
        statuses.add(status)
        arrivals = await station.arrivals()
        if status == SENT:
            assert arrivals[-1] == on_wire(frames[1]) and station.bursts[-1][0] - station.bursts[-2][1] >= 48
    assert statuses == {SENT, NO_ECHO}


@cocotb.test(skip=not IS_MII)
async def receive_clock_stops_in_a_frame(dut):
    station = await Station.start(dut)
    dut.remote.value = 1
    station.far_source.send_nowait(on_wire(incoming(100)))
    await bits(300)
    dut.rx_half_ps.value = dut.remote.value = 0
    await station.send(frame())
    station.set_clocks(0)
    await station.far_source.wait()
    assert await station.deliveries() == []
    await station.receive(incoming())
