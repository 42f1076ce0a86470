// The crossings of a CAM with a host clock, urgent queue, flush and registers. Both clocks and both resets are free.
//
// The MAC is cut away. All that is assumed of it is `mac_is_lawful`, and nothing is assumed of the host.
// As in station.sv, `broken_*` is proved never to rise, and `covered_*` is shown to rise.
`default_nettype none

// Words that pass `put` come out at `got`, once each and in order. At most one is on its way.
module in_order #(parameter WIDTH = 1) (
    input wire step, put, got,
    input wire [WIDTH - 1:0] put_word, got_word,
    output reg waits = 1'b0,
    output wire broken
);
    reg [WIDTH - 1:0] word = 0;
    always @(posedge step) begin
        waits <= put || (waits && !got);
        if (put) word <= put_word;
    end
    assign broken = (put && waits) || (got && !(waits && got_word == word));
endmodule

// `word` is sampled only when it has been still since the sampling clock's last edge but one.
module still #(parameter WIDTH = 1) (
    input wire step, clock, samples, full,
    input wire [WIDTH - 1:0] word,
    output wire broken
);
    reg [WIDTH - 1:0] was = 0;
    reg [1:0] edges = 2'b11;
    wire [1:0] so_far = word == was ? edges : 2'b00;
    always @(posedge step) begin
        was <= word;
        edges <= clock ? {so_far[0], 1'b1} : so_far;
    end
    assign broken = clock && samples && !full && !so_far[1];
endmodule

// The frames of one queue that are owed a status, and those that the MAC holds.
module account (
    input wire step, finished, given, stored, reported, wiped,
    output reg [2:0] owed = 0,
    output reg [2:0] held = 0,
    output wire overdrawn
);
    always @(posedge step) begin
        owed <= owed + finished - given;
        held <= wiped ? 3'd0 : held + stored - reported;
    end
    assign overdrawn = given && owed == 0;
endmodule

module crossings (
    input wire clk, rst, host_clk, host_rst,
    input wire [7:0] s_axis_tdata, s_axis_urgent_tdata,
    input wire s_axis_tvalid, s_axis_tlast, s_axis_urgent_tvalid, s_axis_urgent_tlast, tx_flush, m_axis_tready,
    input wire [7:0] awaddr, araddr,
    input wire [31:0] wdata,
    input wire awvalid, wvalid, arvalid, bready, rready,
    output wire broken_sent_bytes, covered_sent_bytes,
    output wire broken_received_bytes, covered_received_bytes,
    output wire broken_ledger, covered_ledger,
    output wire broken_statuses, covered_statuses,
    output wire broken_flush, covered_flush,
    output wire broken_accesses, covered_accesses,
    output wire broken_stillness, covered_stillness
);
    wire step = 1'b1;
    wire s_axis_tready, s_axis_urgent_tready, m_axis_tvalid, m_axis_tlast, m_axis_tuser;
    wire tx_status_valid, tx_status_urgent, awready, wready, bvalid, arready, rvalid;
    wire [2:0] tx_status;
    wire [7:0] m_axis_tdata;
    wire [31:0] rdata;
    wire [1:0] bresp, rresp;
    cam dut (
        .clk, .rst, .host_clk, .host_rst, .address(16'd1), .line_rx(1'b0),
        .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast,
        .s_axis_urgent_tdata, .s_axis_urgent_tvalid, .s_axis_urgent_tready, .s_axis_urgent_tlast, .tx_flush,
        .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tuser,
        .tx_status_valid, .tx_status, .tx_status_urgent,
        .s_axil_awaddr(awaddr), .s_axil_awvalid(awvalid), .s_axil_awready(awready),
        .s_axil_wdata(wdata), .s_axil_wstrb(4'hF), .s_axil_wvalid(wvalid), .s_axil_wready(wready),
        .s_axil_bresp(bresp), .s_axil_bvalid(bvalid), .s_axil_bready(bready),
        .s_axil_araddr(araddr), .s_axil_arvalid(arvalid), .s_axil_arready(arready),
        .s_axil_rdata(rdata), .s_axil_rresp(rresp), .s_axil_rvalid(rvalid), .s_axil_rready(rready)
    );

    // sent_bytes: each byte that the host hands over reaches `clk` once, in order, before the news of a later reset.
    // After a reset no byte is taken until the ledger is settled.
    (* hierconn *) wire [8:0] \dut.host_0.intake_0.bytes.arrived , \dut.host_0.intake_0.urgent_bytes.arrived ;
    (* hierconn *) wire \dut.host_0.ledger_0.tally.passing , \dut.host_0.ledger_0.urgent_tally.passing ;
    (* hierconn *) wire \dut.host_0.abandon , \dut.host_0.ledger_0.settled ;
    wire put = host_clk && s_axis_tvalid && s_axis_tready;
    wire put_urgent = host_clk && s_axis_urgent_tvalid && s_axis_urgent_tready;
    wire [1:0] byte_waits, byte_broken;
    in_order #(9) ordinary_bytes (
        .step, .put, .put_word({s_axis_tlast, s_axis_tdata}), .waits(byte_waits[0]), .broken(byte_broken[0]),
        .got(clk && \dut.host_0.ledger_0.tally.passing ), .got_word(\dut.host_0.intake_0.bytes.arrived )
    );
    in_order #(9) urgent_bytes (
        .step, .put(put_urgent), .put_word({s_axis_urgent_tlast, s_axis_urgent_tdata}),
        .waits(byte_waits[1]), .broken(byte_broken[1]),
        .got(clk && \dut.host_0.ledger_0.urgent_tally.passing ), .got_word(\dut.host_0.intake_0.urgent_bytes.arrived )
    );
    reg owes_abandon = 1'b0;
    wire is_abandoned = clk && \dut.host_0.abandon && \dut.host_0.ledger_0.settled ;
    always @(posedge step) owes_abandon <= (host_clk && host_rst) || (owes_abandon && !is_abandoned);
    assign broken_sent_bytes = |byte_broken || (\dut.host_0.abandon && |byte_waits) || (owes_abandon && (put || put_urgent));
    assign covered_sent_bytes = &byte_waits && owes_abandon && clk && \dut.host_0.ledger_0.tally.passing ;

    // received_bytes: each byte reaches the host once, in order, but for the rest of a frame in which it was reset.
    (* hierconn *) wire [9:0] \dut.host_0.beat ;
    (* hierconn *) wire \dut.host_0.beat_valid , \dut.host_0.beat_ready ;
    (* hierconn *) wire \dut.host_0.outlet_0.beats.valid , \dut.host_0.outlet_0.beats.take ;
    wire leaves = host_clk && \dut.host_0.outlet_0.beats.valid && \dut.host_0.outlet_0.beats.take ;
    wire read = host_clk && m_axis_tvalid && m_axis_tready;
    wire beat_broken;
    in_order #(10) beats (
        .step, .put(clk && \dut.host_0.beat_valid && \dut.host_0.beat_ready ), .put_word(\dut.host_0.beat ),
        .got(leaves), .got_word({m_axis_tuser, m_axis_tlast, m_axis_tdata}), .waits(), .broken(beat_broken)
    );
    reg mid_frame = 1'b0, spoilt = 1'b0;
    wire stays_mid_frame = leaves ? !m_axis_tlast : mid_frame;
    always @(posedge step) begin
        mid_frame <= stays_mid_frame;
        spoilt <= stays_mid_frame && (spoilt || (host_clk && host_rst));
    end
    assign broken_received_bytes = beat_broken || read != (leaves && !spoilt);
    assign covered_received_bytes = spoilt && leaves && m_axis_tlast;

    // ledger: each frame whose last byte has crossed is given one status: the sender's, or else a failure. All have reached
    // the host when the ledger is `settled`.
    (* hierconn *) wire \dut.host_0.ordinary_tvalid , \dut.host_0.ordinary_tready , \dut.host_0.ordinary_tlast ;
    (* hierconn *) wire \dut.host_0.urgent_tvalid , \dut.host_0.urgent_tready , \dut.host_0.urgent_tlast ;
    (* hierconn *) wire \dut.host_0.ledger_0.tally.host_tlast , \dut.host_0.ledger_0.urgent_tally.host_tlast ;
    (* hierconn *) wire \dut.host_0.sender_valid , \dut.host_0.blocked , \dut.host_0.ledger_0.tally.wiped ;
    (* hierconn *) wire \dut.host_0.ledger_0.reporting ;
    (* hierconn *) wire [3:0] \dut.host_0.sender_status , \dut.host_0.ledger_0.report ;
    wire reported = clk && \dut.host_0.sender_valid , reported_urgent = \dut.host_0.sender_status [3];
    wire given = clk && \dut.host_0.ledger_0.reporting , given_urgent = \dut.host_0.ledger_0.report [3];
    wire [1:0] overdrawn, stored = {
        clk && \dut.host_0.urgent_tvalid && \dut.host_0.urgent_tready && \dut.host_0.urgent_tlast ,
        clk && \dut.host_0.ordinary_tvalid && \dut.host_0.ordinary_tready && \dut.host_0.ordinary_tlast
    };
    wire [2:0] owed, held, urgent_owed, urgent_held;
    account ordinary (
        .step, .finished(clk && \dut.host_0.ledger_0.tally.passing && \dut.host_0.ledger_0.tally.host_tlast ),
        .given(given && !given_urgent), .stored(stored[0]), .reported(reported && !reported_urgent),
        .wiped(clk && rst), .owed, .held, .overdrawn(overdrawn[0])
    );
    account urgent (
        .step, .finished(clk && \dut.host_0.ledger_0.urgent_tally.passing && \dut.host_0.ledger_0.urgent_tally.host_tlast ),
        .given(given && given_urgent), .stored(stored[1]), .reported(reported && reported_urgent),
        .wiped(clk && rst), .owed(urgent_owed), .held(urgent_held), .overdrawn(overdrawn[1])
    );
    // The MAC holds three frames a queue, reports only those, and takes one up only while it is not blocked.
    reg may_report = 1'b0, mac_was_lawful = 1'b1, has_succeeded = 1'b0;
    wire mac_is_lawful = mac_was_lawful && !(stored[0] && held == 3) && !(stored[1] && urgent_held == 3)
        && !(reported && !(may_report && (reported_urgent ? urgent_held : held) != 0));
    always @(posedge step) begin
        mac_was_lawful <= mac_is_lawful;
        if (clk) may_report <= !rst && !reported && (may_report || (!\dut.host_0.blocked && (held | urgent_held) != 0));
        if (clk) has_succeeded <= reported && \dut.host_0.sender_status [2:0] == 0;
    end
    wire status_waits, status_broken, is_quiet = !\dut.host_0.blocked && !\dut.host_0.ledger_0.tally.wiped ;
    assign broken_ledger = mac_is_lawful && (
        |overdrawn || (is_quiet && {owed, urgent_owed} != {held, urgent_held})
        || (given && \dut.host_0.ledger_0.report [2:0] == 0 && !has_succeeded)
        || (\dut.host_0.ledger_0.settled && (status_waits || (owed | urgent_owed) != 0))
    );
    assign covered_ledger = mac_is_lawful && given && \dut.host_0.ledger_0.tally.wiped && owed == 2 && urgent_owed == 1;

    // statuses: each of those reaches the host once, unchanged.
    in_order #(4) statuses (
        .step, .put(given), .put_word(\dut.host_0.ledger_0.report ), .waits(status_waits), .broken(status_broken),
        .got(host_clk && tx_status_valid), .got_word({tx_status_urgent, tx_status})
    );
    assign broken_statuses = mac_is_lawful && status_broken;
    assign covered_statuses = mac_is_lawful && host_clk && tx_status_valid && tx_status == 7;

    // flush: one reaches the MAC after every byte that came before it, and before any that came later.
    (* hierconn *) wire \dut.host_0.flush ;
    reg flush_waits = 1'b0, host_was_reset = 1'b1;
    wire flushes = clk && \dut.host_0.flush ;
    always @(posedge step) begin
        if (host_clk) host_was_reset <= host_rst;
        flush_waits <= (host_clk && tx_flush && !host_was_reset) || (flush_waits && !(flushes && byte_waits == 0));
    end
    reg fresh_byte = 1'b0;
    always @(posedge step) fresh_byte <= !(host_clk && tx_flush && !host_was_reset) && (fresh_byte || put || put_urgent);
    assign broken_flush = (flush_waits && (put || put_urgent)) || (flushes && fresh_byte);
    assign covered_flush = flushes && |byte_waits;

    // accesses: the registers carry out each access once, as it was asked, and the master gets that access's answer.
    // The watchdog is cut away, so it may expire at any time. Then the master gets an error instead, and the registers
    // carry the access out once or not at all, and learn of it before the next.
    (* hierconn *) wire \dut.registers_0.slave.taking_write , \dut.registers_0.slave.taking_read ;
    (* hierconn *) wire [7:0] \dut.registers_0.slave.offset ;
    // No register of this build takes more than 16 bits.
    (* hierconn *) wire [15:0] \dut.registers_0.wdata ;
    (* hierconn *) wire [31:0] \dut.registers_0.slave.read_data ;
    (* hierconn *) wire \dut.bridge_0.commands.send , \dut.bridge_0.commands.busy ;
    (* hierconn *) wire [51:0] \dut.bridge_0.commands.word ;
    wire asks = host_clk && \dut.bridge_0.commands.send && !\dut.bridge_0.commands.busy && !\dut.bridge_0.commands.word [50];
    wire asks_write = \dut.bridge_0.commands.word [48], writes = \dut.registers_0.slave.taking_write ;
    wire access_waits, access_broken;
    in_order #(23) accesses (
        .step, .put(asks), .put_word(asks_write ? {1'b1, awaddr[7:2], wdata[15:0]} : {1'b0, araddr[7:2], 16'd0}),
        .got(clk && (writes || \dut.registers_0.slave.taking_read )), .waits(access_waits), .broken(access_broken),
        .got_word({writes, \dut.registers_0.slave.offset [7:2], writes ? \dut.registers_0.wdata : 16'd0})
    );
    // An access is asked for, then taken, then answered. Once the watchdog has expired, one may be taken and not sent.
    (* hierconn *) wire \dut.bridge_0.watchdog_expired , \dut.bridge_0.sent ;
    (* hierconn *) wire \dut.bridge_0.timed_out , \dut.bridge_0.restarted ;
    wire expired = \dut.bridge_0.watchdog_expired ;
    wire [1:0] ready = {awready, arready}, valid = {bvalid, rvalid};
    wire is_given_up = |valid && !\dut.bridge_0.sent ;
    reg [1:0] asked = 0, may_refuse = 0, taken = 0, stalled = 0;
    reg has_expired = 1'b0, gave_up = 1'b0, noticed = 1'b0;
    always @(posedge host_clk) begin
        asked <= host_rst || !asks ? 2'b00 : {asks_write, !asks_write};
        may_refuse <= host_rst || !expired ? 2'b00 : {awvalid && wvalid, arvalid};
        taken <= host_rst ? 2'b00 : ready | (taken & ~{bvalid && bready, rvalid && rready});
        stalled <= host_rst ? 2'b00 : {bvalid && !bready, rvalid && !rready};
        has_expired <= !asks && (has_expired || expired);
        gave_up <= !asks && (gave_up || is_given_up);
    end
    always @(posedge step) noticed <= !asks && (noticed || (clk && (\dut.bridge_0.timed_out || \dut.bridge_0.restarted )));
    wire is_answer_right = is_given_up
        ? has_expired && (bvalid ? bresp == 2 : rresp == 2 && rdata == 32'h1_0002)
        : !access_waits && (bvalid || (rresp == 0 && rdata == \dut.registers_0.slave.read_data ));
    assign broken_accesses = access_broken || (asks && (!(asks_write ? awvalid && wvalid : arvalid) || |taken))
        || awready != wready || &ready || (|asked ? ready != asked : |(ready & ~may_refuse)) || (|ready && |taken)
        || |(valid & ~taken) || |(stalled & ~valid) || (|valid && !is_answer_right) || (asks && gave_up && !noticed);
    assign covered_accesses = stalled[0] && awvalid && wvalid && is_given_up && access_waits;

    // stillness: no word is sampled by the other clock while it may be changing.
    wire [5:0] moves;
    (* hierconn *) wire [8:0] \dut.host_0.intake_0.bytes.held ;
    (* hierconn *) wire \dut.host_0.intake_0.bytes.full , \dut.host_0.intake_0.bytes.request_seen ;
    (* hierconn *) wire \dut.host_0.intake_0.bytes.answer ;
    still #(9) still_bytes (
        .step, .clock(clk), .word(\dut.host_0.intake_0.bytes.held ), .full(\dut.host_0.intake_0.bytes.full ),
        .samples(\dut.host_0.intake_0.bytes.request_seen != \dut.host_0.intake_0.bytes.answer ), .broken(moves[0])
    );
    (* hierconn *) wire [8:0] \dut.host_0.intake_0.urgent_bytes.held ;
    (* hierconn *) wire \dut.host_0.intake_0.urgent_bytes.full , \dut.host_0.intake_0.urgent_bytes.request_seen ;
    (* hierconn *) wire \dut.host_0.intake_0.urgent_bytes.answer ;
    still #(9) still_urgent_bytes (
        .step, .clock(clk), .word(\dut.host_0.intake_0.urgent_bytes.held ), .full(\dut.host_0.intake_0.urgent_bytes.full ),
        .samples(\dut.host_0.intake_0.urgent_bytes.request_seen != \dut.host_0.intake_0.urgent_bytes.answer ), .broken(moves[1])
    );
    (* hierconn *) wire [9:0] \dut.host_0.outlet_0.beats.held ;
    (* hierconn *) wire \dut.host_0.outlet_0.beats.full , \dut.host_0.outlet_0.beats.request_seen ;
    (* hierconn *) wire \dut.host_0.outlet_0.beats.answer ;
    still #(10) still_beats (
        .step, .clock(host_clk), .word(\dut.host_0.outlet_0.beats.held ), .full(\dut.host_0.outlet_0.beats.full ),
        .samples(\dut.host_0.outlet_0.beats.request_seen != \dut.host_0.outlet_0.beats.answer ), .broken(moves[2])
    );
    (* hierconn *) wire [3:0] \dut.host_0.ledger_0.statuses.held ;
    (* hierconn *) wire \dut.host_0.ledger_0.statuses.full , \dut.host_0.ledger_0.statuses.request_seen ;
    (* hierconn *) wire \dut.host_0.ledger_0.statuses.answer ;
    still #(4) still_statuses (
        .step, .clock(host_clk), .word(\dut.host_0.ledger_0.statuses.held ), .full(\dut.host_0.ledger_0.statuses.full ),
        .samples(\dut.host_0.ledger_0.statuses.request_seen != \dut.host_0.ledger_0.statuses.answer ), .broken(moves[3])
    );
    (* hierconn *) wire [51:0] \dut.bridge_0.commands.held ;
    (* hierconn *) wire \dut.bridge_0.commands.full , \dut.bridge_0.commands.request_seen ;
    (* hierconn *) wire \dut.bridge_0.commands.answer ;
    still #(52) still_commands (
        .step, .clock(clk), .word(\dut.bridge_0.commands.held ), .full(\dut.bridge_0.commands.full ),
        .samples(\dut.bridge_0.commands.request_seen != \dut.bridge_0.commands.answer ), .broken(moves[4])
    );
    (* hierconn *) wire \dut.bridge_0.lands ;
    wire answer_lands = \dut.bridge_0.lands ;
    still #(32) still_answer (
        .step, .clock(host_clk), .word(\dut.registers_0.slave.read_data ), .full(1'b0),
        .samples(answer_lands), .broken(moves[5])
    );
    assign broken_stillness = |moves;
    assign covered_stillness = host_clk && answer_lands && rvalid == 0 && taken[0];
endmodule
