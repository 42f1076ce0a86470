// A bridge between a UART and the bus: what one board's UART receives, every other board's UART sends.
//
// It needs a CAM named `cam` with compact frames and `invert_line`, so that the bus idles high. Define CLAIM_LINE for
// the policy `cf`.
`default_nettype none

module bridge #(
    parameter [15:0] ADDRESS = 16'd1,
    parameter UART_CLOCKS_PER_BIT = 104,  // 115,200 baud at 12 MHz
    // 1 for two boards with crossed wires, where a board would not hear itself. 0 behind a transceiver.
    parameter LOCAL_ECHO = 1,
    parameter LED_ACTIVE_LOW = 0
) (
    input  wire clk,
    input  wire uart_rx,
    output wire uart_tx,
    input  wire bus_rx,
    output wire bus_tx,
`ifdef CLAIM_LINE
    input  wire claim_rx,
    output wire claim_tx,
`endif
    output wire led  // changes with each frame received
);
    localparam [5:0] HEADER_BYTES = 6'd2;
    localparam [5:0] LAST_PLACE = 6'd33;

    // Block RAM is not ready in the first microseconds after configuration.
    reg [6:0] startup = 7'd0;
    wire rst = !startup[6];
    always @(posedge clk) if (rst) startup <= startup + 7'd1;

    // A byte is held until it is known to be its frame's last or not: a frame ends when it is full, or when the UART
    // has been quiet for two characters. Its destination is the broadcast address.
    wire [7:0] typed;
    wire typed_valid, s_axis_tready;
    reg [7:0] held = 8'd0;
    reg holding = 1'b0, offering = 1'b0, is_last = 1'b0;
    reg [5:0] place = 6'd0;
    reg [$clog2(16 * UART_CLOCKS_PER_BIT):0] quiet_clocks = 0;
    wire in_header = place < HEADER_BYTES;

    always @(posedge clk) begin
        if (!holding) begin
            held <= typed;
            holding <= typed_valid;
            quiet_clocks <= 0;
        end else if (!offering) begin
            quiet_clocks <= quiet_clocks + 1'b1;
            offering <= typed_valid || quiet_clocks[$clog2(16 * UART_CLOCKS_PER_BIT)] || place == LAST_PLACE;
            is_last <= !typed_valid || place == LAST_PLACE;
        end else if (s_axis_tready) begin
            place <= is_last && !in_header ? 6'd0 : place + 6'd1;
            holding <= in_header;
            offering <= in_header;
        end
    end

    // A received frame begins with two bytes of source address, which the UART does not get.
    wire [7:0] m_axis_tdata;
    wire m_axis_tvalid, m_axis_tlast, sender_ready;
    reg [1:0] skipped = 2'b00;
    reg lit = 1'b0;
    wire m_axis_tready = !skipped[1] || sender_ready;

    always @(posedge clk) begin
        if (m_axis_tvalid && m_axis_tready) begin
            skipped <= m_axis_tlast ? 2'b00 : {skipped[0], 1'b1};
            lit <= lit != m_axis_tlast;
        end
    end
    assign led = LED_ACTIVE_LOW ? !lit : lit;

    uart_receiver #(.CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) receiver (
        .clk(clk), .pin(uart_rx), .data(typed), .valid(typed_valid), .ready(!holding)
    );

    uart_sender #(.CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) sender (
        .clk(clk), .data(m_axis_tdata), .valid(m_axis_tvalid && skipped[1]), .ready(sender_ready), .pin(uart_tx)
    );

    cam cam (
        .clk(clk),
        .rst(rst),
        .address(ADDRESS),
        .line_rx(bus_rx && (bus_tx || !LOCAL_ECHO)),
        .line_tx(bus_tx),
`ifdef CLAIM_LINE
        .claim_rx(claim_rx),
        .claim_tx(claim_tx),
`endif
        .s_axis_tdata(in_header ? 8'hff : held),
        .s_axis_tvalid(offering),
        .s_axis_tready(s_axis_tready),
        .s_axis_tlast(is_last && !in_header),
        .m_axis_tdata(m_axis_tdata),
        .m_axis_tvalid(m_axis_tvalid),
        .m_axis_tready(m_axis_tready),
        .m_axis_tlast(m_axis_tlast)
    );
endmodule

`default_nettype wire
