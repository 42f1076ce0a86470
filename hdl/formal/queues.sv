// One generated CAM with an urgent queue and a flush, whose every input is free. The conventions are those of station.sv.
//
// `DP` is defined for the policy `dp`, which has answers and may forfeit an attempt, and `SERVICE` for such a build with
// `cam.frame_service`.
//
// A pair of bits has the ordinary queue's below the urgent one's. Both buffers are one module, so what is proved of the
// first under its contract holds of the second, for which `contracts` proves the same contract.
`default_nettype none

module queues (
    input wire clk,
    input wire reset,
    input wire line_rx,
    input wire [7:0] s_axis_tdata, s_axis_urgent_tdata,
    input wire s_axis_tvalid, s_axis_tlast, s_axis_urgent_tvalid, s_axis_urgent_tlast, tx_flush,
    output wire line_tx, s_axis_tready, s_axis_urgent_tready,
    output wire broken_contracts, covered_contracts,
    output wire broken_condemned, covered_condemned,
    output wire broken_matching, covered_matching,
    output wire broken_precedence, covered_precedence,
    output wire broken_undisturbed, covered_undisturbed,
    output wire broken_flush, covered_flush,
    output wire broken_service, covered_service
);
    reg started = 1'b0;
    always @(posedge clk) started <= 1'b1;
    wire rst = reset || !started;
    wire tx_status_valid, tx_status_urgent;
    wire [2:0] tx_status;
    localparam [2:0] BAD_LENGTH = 3'd4, FLUSHED = 3'd7;

    cam dut (
        .clk, .rst, .address(16'd1), .line_rx, .line_tx, .m_axis_tready(1'b1),
        .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast,
        .s_axis_urgent_tdata, .s_axis_urgent_tvalid, .s_axis_urgent_tready, .s_axis_urgent_tlast,
        .tx_flush, .tx_status_valid, .tx_status, .tx_status_urgent
    );

    wire broken_tx_contract, covered_tx_contract, broken_rx_contract, covered_rx_contract;
    wire broken_tx_buffer, covered_tx_buffer, broken_rx_buffer, covered_rx_buffer;
`include "buffers.svh"

    // contracts: `tx_contract`, for both buffers.
    (* hierconn *) wire \dut.mac.tx.urgent_0.buffer.rewind , \dut.mac.tx.urgent_0.buffer.advance ;
    (* hierconn *) wire \dut.mac.tx.urgent_0.buffer.retire , \dut.mac.tx.urgent_0.buffer.last ;
    (* hierconn *) wire \dut.mac.tx.urgent_0.buffer.stepping , \dut.mac.tx.urgent_0.buffer.fetching ;
    (* hierconn *) wire \dut.mac.tx.urgent_0.buffer.available , \dut.mac.tx.urgent_0.buffer.flushing ;
    (* hierconn *) wire \dut.mac.tx.urgent_0.buffer.freeing , \dut.mac.tx.urgent_0.buffer.freed ;
    wire [1:0] rewind = {\dut.mac.tx.urgent_0.buffer.rewind , \dut.mac.tx.buffer.rewind };
    wire [1:0] retire = {\dut.mac.tx.urgent_0.buffer.retire , \dut.mac.tx.buffer.retire };
    wire has_urgent = \dut.mac.tx.urgent_0.buffer.available ;
    wire urgent_moves = \dut.mac.tx.urgent_0.buffer.stepping || \dut.mac.tx.urgent_0.buffer.fetching ;
    reg urgent_is_open = 1'b0, urgent_retires = 1'b0;
    always @(posedge clk) begin
        urgent_is_open <= !rst && (rewind[1] || urgent_is_open) && !\dut.mac.tx.urgent_0.buffer.freeing ;
        urgent_retires <= !rst && (retire[1] || urgent_retires) && !\dut.mac.tx.urgent_0.buffer.freed ;
    end
    assign broken_contracts = broken_tx_contract || (rewind[1] && (!has_urgent || urgent_retires))
        || (\dut.mac.tx.urgent_0.buffer.advance && (!urgent_is_open || urgent_moves || \dut.mac.tx.urgent_0.buffer.last ))
        || (retire[1] && (!(urgent_is_open || rewind[1]) || urgent_retires));
    assign covered_contracts = rewind[1] && retire[1];

    // condemned: `tx_buffer`, and the buffer marks just those frames that were whole at a flush. `doomed` has their words.
    (* hierconn *) wire \dut.mac.tx.buffer.has_condemned , \dut.mac.tx.urgent_0.buffer.has_condemned ;
    (* hierconn *) wire [BITS - 1:0] \dut.mac.tx.buffer.condemned_end ;
    wire [1:0] condemned = {\dut.mac.tx.urgent_0.buffer.has_condemned , \dut.mac.tx.buffer.has_condemned };
    wire [1:0] marks_nothing = condemned & ~{has_urgent, \dut.mac.tx.buffer.available };
    wire [BITS - 1:0] doomed_end = \dut.mac.tx.buffer.condemned_end ;
    reg [WORDS - 1:0] doomed = 0;
    always @(posedge clk)
        doomed <= rst ? NO_WORD : (tx_flush ? tx_whole : doomed) & ~(\dut.mac.tx.buffer.freeing ? tx_passed : NO_WORD);
    wire has_doomed = condemned[0] && !(\dut.mac.tx.buffer.freed && doomed_end + 1'b1 == tx_first);
    wire doom_is_orderly = doomed == (has_doomed ? span(tx_first, doomed_end) | word(1'b1, doomed_end) : NO_WORD)
        && (doomed & ~tx_whole) == NO_WORD && (!has_doomed || tx_ends[doomed_end]) && !marks_nothing[0];
    assign broken_condemned = broken_tx_buffer || (started && tx_contract_held && !doom_is_orderly);
    assign covered_condemned = |doomed && doomed != tx_whole;

    // matching: there is one status for each frame that either buffer retires or refuses, and it names that queue.
    reg [1:0] refused = 2'b00;
    always @(posedge clk) refused <= rst ? 2'b00 : {\dut.mac.tx.urgent_0.buffer.flushing , \dut.mac.tx.buffer.flushing };
    wire [1:0] reported = {1'b0, tx_status_valid} << tx_status_urgent;
    assign broken_matching = reported != (retire | refused) || |(retire & refused)
        || (tx_status_valid && (tx_status == BAD_LENGTH) != |refused);
    assign covered_matching = refused[1] && \dut.mac.tx.buffer.available ;

    // precedence: no ordinary frame is begun once an urgent one has been whole for PRECEDENCE_CLOCKS cycles. A frame is
    // begun by its first attempt, even one that the policy forfeits.
    (* hierconn *) wire \dut.mac.tx.rewinding ;
`ifdef DP
    (* hierconn *) wire \dut.mac.sender.forfeit , \dut.mac.sender.has_frame ;
    wire forfeits = \dut.mac.sender.forfeit && \dut.mac.sender.has_frame ;
`else
    wire forfeits = 1'b0;
`endif
    wire attempt_starts = \dut.mac.tx.rewinding ;
    reg is_begun = 1'b0, has_started = 1'b0;
    reg [`PRECEDENCE_CLOCKS - 1:0] had_urgent = 0;
    always @(posedge clk) begin
        has_started <= !rst && !tx_status_valid && (has_started || attempt_starts);
        is_begun <= !rst && !tx_status_valid && (is_begun || attempt_starts || forfeits);
        had_urgent <= rst ? 0 : {had_urgent, has_urgent};
    end
    assign broken_precedence = attempt_starts && !tx_status_urgent && !is_begun && &had_urgent;
    assign covered_precedence = attempt_starts && tx_status_urgent && is_open;

    // undisturbed: from its first attempt to its status a frame keeps its queue chosen, and while it is on the wire it
    // is neither rewound nor retired.
    (* hierconn *) wire \dut.mac.tx.done , \dut.mac.tx.whole ;
    reg is_on_wire = 1'b0, was_urgent = 1'b0;
    always @(posedge clk) begin
        is_on_wire <= !rst && (attempt_starts || (is_on_wire && !\dut.mac.tx.done ));
        was_urgent <= tx_status_urgent;
    end
    assign broken_undisturbed = (has_started && tx_status_urgent != was_urgent) || (is_on_wire && |{rewind, retire});
    assign covered_undisturbed = is_on_wire && !tx_status_urgent && has_urgent && condemned[0];

    // flush: a marked frame gets no more attempts, but for one that was starting. Only such a frame or an expired one
    // gets status 7, and only if every attempt of it was broken off or got a plain NAK. `condemned` has shown that
    // `marks_held` stays.
`ifdef DP
    (* hierconn *) wire \dut.mac.sender.signal_end , \dut.mac.sender.answered ;
    (* hierconn *) wire \dut.mac.sender.heard_ack , \dut.mac.sender.heard_unsure ;
    wire hears_nak = \dut.mac.sender.signal_end && \dut.mac.sender.answered
        && !\dut.mac.sender.heard_ack && !\dut.mac.sender.heard_unsure ;
`else
    wire hears_nak = 1'b0;
`endif
`ifdef SERVICE
    (* hierconn *) wire \dut.mac.tx.peek.stale ;
    wire is_expired = \dut.mac.tx.peek.stale ;
`else
    wire is_expired = 1'b0;
`endif
    reg [1:0] was_condemned = 2'b00, is_long_condemned = 2'b00;
    reg last_may_arrive = 1'b0, earlier_may_arrive = 1'b0, marks_held = 1'b1;
    always @(posedge clk) begin
        marks_held <= marks_held && marks_nothing == 2'b00;
        was_condemned <= rst ? 2'b00 : condemned;
        is_long_condemned <= rst ? 2'b00 : condemned & was_condemned;
        last_may_arrive <= !rst && !tx_status_valid
            && (is_on_wire ? \dut.mac.tx.done && \dut.mac.tx.whole : last_may_arrive && !hears_nak);
        earlier_may_arrive <= !rst && !tx_status_valid && (earlier_may_arrive || (attempt_starts && last_may_arrive));
    end
    wire is_flushed = tx_status_valid && tx_status == FLUSHED;
    assign broken_flush = marks_held && ((attempt_starts && is_long_condemned[tx_status_urgent])
        || (is_flushed && (!(condemned[tx_status_urgent] || is_expired) || last_may_arrive || earlier_may_arrive)));
    assign covered_flush = is_flushed && has_started;

`ifdef SERVICE
    // service: an expired frame gets no attempt. From its first attempt on, a frame keeps its wish for an answer. If it
    // wants one, status 0 needs an ACK or a complete round. If not, it leaves the numbers of the others alone.
    (* hierconn *) wire \dut.mac.sender.no_answer , \dut.mac.sender.table_written ;
    (* hierconn *) wire \dut.mac.sender.round_over , \dut.mac.sender.round_passed ;
    wire no_answer = \dut.mac.sender.no_answer ;
    wire hears_ack = (\dut.mac.sender.signal_end && \dut.mac.sender.answered && \dut.mac.sender.heard_ack )
        || (\dut.mac.sender.round_over && \dut.mac.sender.round_passed );
    wire is_sent = tx_status_valid && tx_status == 3'd0;
    reg was_expired = 1'b0, wanted_no_answer = 1'b0, is_acknowledged = 1'b0;
    always @(posedge clk) begin
        was_expired <= !rst && is_expired;
        wanted_no_answer <= no_answer;
        is_acknowledged <= !rst && has_started && !is_on_wire && (is_acknowledged || hears_ack);
    end
    assign broken_service = (attempt_starts && was_expired) || (has_started && no_answer != wanted_no_answer)
        || (is_sent && !no_answer && !is_acknowledged) || (no_answer && \dut.mac.sender.table_written );
    assign covered_service = is_sent && no_answer;
`endif
endmodule
