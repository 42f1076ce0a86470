// One generated CAM whose every input is free: any line, any host, a reset at any time.
//
// Each property has two outputs. `broken_*` is proved never to rise. `covered_*` is seen to rise in a run, which shows
// that the property is not vacuous. A wire marked `hierconn` is a signal inside the CAM.
// The defines describe the build; testbench/tests/tools/formal sets them.
`default_nettype none

module station (
    input wire clk,
    input wire reset,
    input wire [`ADDRESS_BITS - 1:0] first_address,
    input wire line_rx, claim_rx,
    input wire [7:0] s_axis_tdata, tx_backlog,
    input wire s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input wire [7:0] awaddr, araddr,
    input wire [31:0] wdata,
    input wire [3:0] wstrb,
    input wire offer_address, offer_data, offer_read, bready, rready,
    output wire line_tx, s_axis_tready,
    output wire broken_enable, covered_enable,
    output wire broken_carrier, covered_carrier,
    output wire broken_deferral, covered_deferral,
    output wire broken_collision, covered_collision,
    output wire broken_stream, covered_stream,
    output wire broken_bus, covered_bus,
    output wire broken_tx_contract, covered_tx_contract,
    output wire broken_rx_contract, covered_rx_contract,
    output wire broken_tx_buffer, covered_tx_buffer,
    output wire broken_rx_buffer, covered_rx_buffer,
    output wire broken_frames, covered_frames,
    output wire broken_status, covered_status,
    output wire broken_weight, covered_weight,
    output wire broken_priority, covered_priority
);
    // All that is assumed: a reset in the first cycle, a stable address, and a bus master that waits for its handshakes.
    reg started = 1'b0;
    reg [`ADDRESS_BITS - 1:0] kept_address = 0;
    reg address_waits = 1'b0, data_waits = 1'b0, read_waits = 1'b0;
    wire rst = reset || !started;
    wire [`ADDRESS_BITS - 1:0] address = started ? kept_address : first_address;
    wire awvalid = offer_address || address_waits, wvalid = offer_data || data_waits, arvalid = offer_read || read_waits;

    wire line_tx_en, m_axis_tvalid, m_axis_tlast, m_axis_tuser, tx_status_valid;
    wire [7:0] m_axis_tdata;
    wire awready, wready, bvalid, arready, rvalid;
    wire [1:0] bresp;
    wire [31:0] rdata;

    always @(posedge clk) begin
        started <= 1'b1;
        kept_address <= address;
        address_waits <= !rst && awvalid && !awready;
        data_waits <= !rst && wvalid && !wready;
        read_waits <= !rst && arvalid && !arready;
    end

    cam dut (
`ifdef CLAIM_LINE
        .claim_rx,
`endif
`ifdef BACKLOG
        .tx_backlog,
`endif
`ifdef REGISTERS
        .s_axil_awaddr(awaddr), .s_axil_awvalid(awvalid), .s_axil_awready(awready),
        .s_axil_wdata(wdata), .s_axil_wstrb(wstrb), .s_axil_wvalid(wvalid), .s_axil_wready(wready),
        .s_axil_bresp(bresp), .s_axil_bvalid(bvalid), .s_axil_bready(bready),
        .s_axil_araddr(araddr), .s_axil_arvalid(arvalid), .s_axil_arready(arready),
        .s_axil_rdata(rdata), .s_axil_rvalid(rvalid), .s_axil_rready(rready),
`endif
        .clk, .rst, .address, .line_rx, .line_tx, .line_tx_en,
        .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast,
        .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tuser, .tx_status_valid
    );

`include "line.svh"
`include "buffers.svh"
`include "handshakes.svh"
`include "policy.svh"
endmodule
