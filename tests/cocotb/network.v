// Three CAMs, each on its own clock, with 40 ns of wire between neighbours. cocotb drives the rest.
`timescale 1ns / 1ps

module network;
    wire [2:0] line, claim;
    // A delay on a non-blocking assignment carries pulses of any width.
    reg [2:0] line_near = 0, line_far = 0, claim_near = 0, claim_far = 0;
    always @(line) line_near <= #40 line;
    always @(line) line_far <= #80 line;
    always @(claim) claim_near <= #40 claim;
    always @(claim) claim_far <= #80 claim;

    station #(1, 6.250) station_1 (line[0], line[0] | line_near[1] | line_far[2], claim[0], claim_near[1] | claim_far[2]);
    station #(2, 6.251) station_2 (line[1], line[1] | line_near[0] | line_near[2], claim[1], claim_near[0] | claim_near[2]);
    station #(3, 6.249) station_3 (line[2], line[2] | line_far[0] | line_near[1], claim[2], claim_far[0] | claim_near[1]);
endmodule

module station #(
    parameter ADDRESS = 1,
    parameter real HALF_PERIOD_NS = 6.25
) (
    output wire line_tx,
    input wire line_rx,
    output wire claim_tx,
    input wire claim_rx
);
    reg clk = 0, rst = 1;
    initial #(3.7 * ADDRESS) forever #(HALF_PERIOD_NS) clk = !clk;
    // One cycle of reset is all that a CAM gets.
    always @(posedge clk) rst <= 0;

    // The test lists the ports of the build in this file: a `reg` or `wire` for each, the CAM, and `outputs`.
`include "ports.vh"

    reg saw_unknown = 0;
    always @(posedge clk) if (!rst && ^outputs === 1'bx) saw_unknown <= 1;
endmodule
