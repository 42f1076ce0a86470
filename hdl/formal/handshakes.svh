// The host's ports.

// stream: a byte that m_axis offers stays, unchanged, until it is taken.
reg was_stalled = 1'b0;
reg [9:0] stalled_beat = 10'd0;
wire [9:0] beat = {m_axis_tuser, m_axis_tlast, m_axis_tdata};
always @(posedge clk) begin
    was_stalled <= !rst && m_axis_tvalid && !m_axis_tready;
    stalled_beat <= beat;
end
assign broken_stream = was_stalled && !(m_axis_tvalid && beat == stalled_beat);
assign covered_stream = was_stalled && m_axis_tlast;

// bus: AXI4-Lite gives one response for each request, only after it, and holds it until it is taken.
`ifdef REGISTERS
reg has_address = 1'b0, has_data = 1'b0, has_read = 1'b0, write_stalled = 1'b0, read_stalled = 1'b0;
reg [1:0] stalled_bresp = 2'd0;
reg [31:0] stalled_rdata = 32'd0;
always @(posedge clk) begin
    has_address <= !rst && ((awvalid && awready) || (has_address && !(bvalid && bready)));
    has_data <= !rst && ((wvalid && wready) || (has_data && !(bvalid && bready)));
    has_read <= !rst && ((arvalid && arready) || (has_read && !(rvalid && rready)));
    write_stalled <= !rst && bvalid && !bready;
    read_stalled <= !rst && rvalid && !rready;
    stalled_bresp <= bresp;
    stalled_rdata <= rdata;
end
assign broken_bus = bvalid != has_address || bvalid != has_data || rvalid != has_read
    || (awready && has_address) || (wready && has_data) || (arready && has_read)
    || (write_stalled && bresp != stalled_bresp) || (read_stalled && rdata != stalled_rdata);
assign covered_bus = read_stalled && awvalid && wvalid;
`endif

// frames: each frame that the host finishes is either whole in the transmit buffer, where `tx_buffer` keeps it until
// it is retired, or is refused. A refusal is of that one frame, and waits for all earlier ones.
(* hierconn *) wire [1:0] \dut.mac.tx.buffer.state ;
localparam INTAKE_REFUSES = 2'd2;
wire is_refusing = \dut.mac.tx.buffer.state == INTAKE_REFUSES;
reg frame_came = 1'b0, was_refusing = 1'b0, was_refused = 1'b0;
reg [WORDS - 1:0] last_written = 0;
always @(posedge clk) begin
    frame_came <= !rst && s_axis_tvalid && s_axis_tready && s_axis_tlast;
    was_refusing <= !rst && is_refusing;
    was_refused <= !rst && \dut.mac.tx.buffer.flushing ;
    last_written <= tx_written;
end
wire frames_are_accounted = is_refusing == (frame_came ? !(|(last_written & tx_whole)) : was_refusing && !was_refused)
    && !(is_refusing && s_axis_tready) && (is_refusing || (tx_ends & tx_used & ~tx_whole) == NO_WORD)
    && (!\dut.mac.tx.buffer.flushing || (is_refusing && tx_whole == NO_WORD));
assign broken_frames = broken_tx_buffer || (started && tx_contract_held && !frames_are_accounted);
assign covered_frames = is_refusing && |tx_whole;

// status: there is one status for each frame that is retired or refused, and no other.
assign broken_status = {1'b0, tx_status_valid} != {1'b0, \dut.mac.tx.buffer.retire } + was_refused
    || (\dut.mac.tx.buffer.freeing && !is_retiring);
assign covered_status = tx_status_valid && was_refused;
