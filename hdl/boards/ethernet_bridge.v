// A bridge between a UART and Ethernet: each byte that the UART receives is broadcast in a frame of its own, and the
// byte of each such frame that arrives goes out of the UART.
//
// It needs a CAM named `cam` with `phy = "rmii"`, and a PHY that drives the 50 MHz reference clock.
`default_nettype none

module ethernet_bridge #(
    parameter [15:0] ADDRESS = 16'd1,
    parameter UART_CLOCKS_PER_BIT = 434  // 115,200 baud at 50 MHz
) (
    input  wire clk,
    input  wire uart_rx,
    output wire uart_tx,
    output wire [1:0] rmii_txd,
    output wire rmii_tx_en,
    input  wire [1:0] rmii_rxd,
    input  wire rmii_crs_dv,
    output wire mdc,
    inout  wire mdio,
    output wire led  // active low; changes with each byte received
);
    localparam [47:0] OWN_ADDRESS = {32'h02_00_00_00, ADDRESS};  // locally administered
    localparam [15:0] ETHER_TYPE = 16'h88b5;  // IEEE 802 sets it aside for experiments
    localparam [3:0] BYTE_PLACE = 4'd14;
    localparam [8 * BYTE_PLACE - 1:0] HEADER = {48'hff_ff_ff_ff_ff_ff, OWN_ADDRESS, ETHER_TYPE};

    // Block RAM is not ready in the first microseconds after configuration.
    reg [8:0] startup = 9'd0;
    reg rst = 1'b1;
    always @(posedge clk) begin
        if (!startup[8]) startup <= startup + 9'd1;
        rst <= !startup[8];
    end

    // A frame is the header and the byte. The CAM pads it.
    wire [7:0] typed;
    wire typed_valid, s_axis_tready;
    reg [7:0] offered = 8'd0;
    reg [3:0] tx_place = 4'd0;
    reg offering = 1'b0, is_last = 1'b0, was_taken = 1'b0;

    always @(posedge clk) begin
        is_last <= tx_place == BYTE_PLACE;
        offered <= tx_place == BYTE_PLACE ? typed : HEADER[8 * (BYTE_PLACE - 4'd1 - tx_place) +: 8];
        offering <= offering ? !s_axis_tready : typed_valid && !was_taken;
        was_taken <= offering && s_axis_tready;
        if (was_taken) tx_place <= is_last ? 4'd0 : tx_place + 4'd1;
    end

    // Each received byte is looked at for a cycle before it is taken, which keeps the block RAM off the critical path.
    wire [7:0] m_axis_tdata;
    wire m_axis_tvalid, m_axis_tlast, sender_ready;
    reg [7:0] seen = 8'd0;
    reg [3:0] rx_place = 4'd0;
    reg taking = 1'b0, ends = 1'b0, is_ours = 1'b0, showing = 1'b0, lit = 1'b0;

    always @(posedge clk) begin
        taking <= m_axis_tvalid && !taking && !showing;
        if (!showing) {ends, seen} <= {m_axis_tlast, m_axis_tdata};
        if (sender_ready) showing <= 1'b0;
        if (taking) begin
            rx_place <= ends ? 4'd0 : rx_place + {3'd0, rx_place != 4'd15};
            if (rx_place == 4'd12) is_ours <= seen == ETHER_TYPE[15:8];
            if (rx_place == 4'd13) is_ours <= is_ours && seen == ETHER_TYPE[7:0];
            if (rx_place == BYTE_PLACE && is_ours) {showing, lit} <= {1'b1, !lit};
        end
    end
    assign led = !lit;

    uart_receiver #(.CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) receiver (
        .clk(clk), .pin(uart_rx), .data(typed), .valid(typed_valid), .ready(was_taken && is_last)
    );

    uart_sender #(.CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) sender (
        .clk(clk), .data(seen), .valid(showing), .ready(sender_ready), .pin(uart_tx)
    );

    phy_setup setup (.clk(clk), .mdc(mdc), .mdio(mdio), .forced());

    cam cam (
        .clk(clk),
        .rst(rst),
        .address(OWN_ADDRESS),
        .rmii_txd(rmii_txd),
        .rmii_tx_en(rmii_tx_en),
        .rmii_rxd(rmii_rxd),
        .rmii_crs_dv(rmii_crs_dv),
        .rmii_rx_er(1'b0),  // the common modules do not bring it out
        .s_axis_tdata(offered),
        .s_axis_tvalid(offering),
        .s_axis_tready(s_axis_tready),
        .s_axis_tlast(is_last),
        .m_axis_tdata(m_axis_tdata),
        .m_axis_tvalid(m_axis_tvalid),
        .m_axis_tready(taking),
        .m_axis_tlast(m_axis_tlast)
    );
endmodule

`default_nettype wire
