// One CAM and an Ethernet PHY. Whichever interface the CAM has, the test sees the PHY as an MII, since cocotbext-eth
// has no RMII. The test plays the far end: it sets `remote` while that end sends.
`timescale 1ps / 1ps
`default_nettype none

module bench;
    reg clk = 0, rst = 1;
    always #(50_000 / `CLOCKS_PER_BIT) clk = !clk;

    reg [7:0] s_axis_tdata = 0;
    reg s_axis_tvalid = 0, s_axis_tlast = 0, m_axis_tready = 0;
    wire [7:0] m_axis_tdata;
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast, m_axis_tuser, tx_status_valid;
    wire [2:0] tx_status;
    wire stat_collision, stat_crc_error, stat_runt, stat_oversize;

    integer collisions = 0, crc_errors = 0, runts = 0, oversizes = 0;
    always @(posedge stat_collision) collisions = collisions + 1;
    always @(posedge stat_crc_error) crc_errors = crc_errors + 1;
    always @(posedge stat_runt) runts = runts + 1;
    always @(posedge stat_oversize) oversizes = oversizes + 1;

    // For cocotbext-eth.
    reg tx_clk = 0, rx_clk = 0;
    reg [3:0] rxd = 0;
    reg rx_dv = 0, rx_er = 0;
    // What it lacks. `violations` counts what the CAM does against the interface's rules.
    reg remote = 0, has_link = 1, loops_back = 0, adds_nibble = 0, stray_error = 0;
    integer violations = 0;
    // The CAM's pin.
    wire sending;

`ifdef RMII
    reg [3:0] txd = 0;
    reg tx_en = 0;
`else
    wire [3:0] txd;
    wire tx_en = sending;
`endif

    // The nibbles for the CAM: the far end's, perhaps with one too many, or its own, 24 bits late.
    reg [29:0] echo = 0;
    reg had_data = 0;
    always @(posedge rx_clk) begin
        echo <= {echo[24:0], tx_en && loops_back, txd};
        had_data <= rx_dv;
    end
    wire is_data = echo[29] || rx_dv || (had_data && adds_nibble);
    wire [3:0] nibble = echo[29] ? echo[28:25] : rx_dv ? rxd : 4'h6;

`ifdef RMII
    // The chip's ten cycles begin at `phase` 0, whenever the CAM's do.
    integer phase = 7, held = 0;
    reg [1:0] rmii_rxd = 0, low_pair = 0;
    reg [2:0] last_pins = 0;
    reg marks_data = 0, has_low_pair = 0;
    wire [1:0] rmii_txd;
    // The test may hold `phase` back, and make either pin of RXD late by some cycles.
    reg slips = 0;
    integer rxd0_lag = 0, rxd1_lag = 0;
    reg [7:0] earlier_rxd = 0;
    wire [9:0] rxds = {earlier_rxd, rmii_rxd};
    always @(posedge clk) begin
        earlier_rxd <= rxds[7:0];
        phase <= (phase + !slips) % 20;
        rx_clk <= phase >= 18 || phase < 8;
        // Without a carrier, only the second pair of a nibble is marked as data.
        if (phase == 0) {marks_data, rmii_rxd} <= {is_data && remote, is_data ? nibble[1:0] : 2'd0};
        if (phase == 10) {marks_data, rmii_rxd} <= {is_data, is_data ? nibble[3:2] : 2'd0};

        if (phase % 10 == 3) begin
            has_low_pair <= sending && !has_low_pair;
            low_pair <= rmii_txd;
            if (has_low_pair || !sending) {tx_en, txd} <= {sending, rmii_txd, low_pair};
            if (has_low_pair && !sending) violations = violations + 1;
        end
        tx_clk <= phase % 10 == 4 && !has_low_pair;

        last_pins <= {sending, rmii_txd};
        held <= {sending, rmii_txd} == last_pins ? held + 1 : 1;
        if ({sending, rmii_txd} != last_pins && last_pins[2] && held % 10 != 0) violations = violations + 1;
        if (!sending && rmii_txd != 0) violations = violations + 1;
    end
    // The carrier rises at any time, and falls with a nibble.
    reg had_carrier = 0, had_error = 0;
    always @(posedge clk) if (phase == 0) {had_carrier, had_error} <= {remote, rx_er};
    wire rmii_crs_dv = remote || had_carrier || marks_data;
    wire carrier_pin = rmii_crs_dv;
`else
    // Half periods. 0 stops a clock.
    integer tx_half_ps = 200_000, rx_half_ps = 200_013;
    initial #77_777 forever if (tx_half_ps == 0) @(tx_half_ps); else #(tx_half_ps) tx_clk = !tx_clk;
    initial #31_111 forever if (rx_half_ps == 0) @(rx_half_ps); else #(rx_half_ps) rx_clk = !rx_clk;

    reg sqe = 0, sqe_has_carrier = 0;
    wire own_carrier;
    assign #(700_000, 300_000) own_carrier = sending && has_link;
    wire mii_crs = own_carrier || remote || (sqe && sqe_has_carrier);
    wire carrier_pin = mii_crs;
    wire mii_col = (sending && remote) || sqe;

    // The pins are valid only for the 10 ns on each side of an edge that clause 22 promises.
    reg [5:0] rx_pins = 0;
    always @(negedge rx_clk)
        rx_pins <= #(rx_half_ps > 10_000 ? rx_half_ps - 10_000 : 0) {rx_er || stray_error, is_data, nibble};
    always @(posedge rx_clk) rx_pins <= #10_000 ~rx_pins;

    time last_edge = 0;
    always @(posedge tx_clk) last_edge = $time;
    always @(sending or txd) #0 if ($time != last_edge) violations = violations + 1;
`endif

    cam cam (
`ifdef RMII
        .rmii_txd, .rmii_tx_en(sending), .rmii_rxd({rxds[2 * rxd1_lag + 1], rxds[2 * rxd0_lag]}),
        .rmii_crs_dv, .rmii_rx_er(had_error || stray_error), .rmii_no_link(!has_link),
`else
        .mii_tx_clk(tx_clk), .mii_txd(txd), .mii_tx_en(sending), .mii_crs, .mii_col,
        .mii_rx_clk(rx_clk), .mii_rxd(rx_pins[3:0]), .mii_rx_dv(rx_pins[4]), .mii_rx_er(rx_pins[5]),
`endif
        .clk, .rst, .address(48'h02_11_22_33_44_55),
        .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast,
        .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tuser,
        .tx_status_valid, .tx_status, .stat_collision, .stat_crc_error, .stat_runt, .stat_oversize
    );
endmodule
