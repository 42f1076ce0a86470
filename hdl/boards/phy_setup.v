// Keeps an Ethernet PHY at 10 Mbit/s and half duplex, without a processor, by MDIO.
//
// It starts by writing that mode to all 32 addresses. Then it looks for a PHY that answers, however late that wakes up,
// and reads its register 0 for ever: a PHY that resets itself goes back to negotiating.
//
// Some PHYs read a new mode back at once, but use it only after a reset, which keeps it. A reset returns the others to
// the mode of their pins. So a mode that outlasts a reset is in use, and a PHY that loses it twice is of the second
// kind, and gets a plain write. Once could be a reset from elsewhere.
`default_nettype none

module phy_setup (
    input  wire clk,  // 50 MHz
    output reg mdc = 1'b0,
    inout  wire mdio,  // needs a pull-up
    output reg forced = 1'b0  // the last read has shown the mode; while it is low, drive rmii_no_link high
);
    // Resetting, loopback, both bits of the speed, negotiation, power-down, isolation, full duplex, the collision test.
    localparam [15:0] WRONG = 16'hfdc0;

    reg [4:0] divider = 5'd0;
    reg stepping = 1'b0, sampling = 1'b0;
    // 64 bits of a frame, and one of rest.
    reg [6:0] place = 7'd0;
    reg [4:0] phy = 5'd0;
    reg is_starting = 1'b1, is_read = 1'b0, resets = 1'b0;
    // The writes since the mode was last seen.
    reg [1:0] writes = 2'd0;
    // Preamble, start, the operation, the PHY, the register, turnaround and the value.
    wire [63:0] frame = {32'hffff_ffff, 2'b01, is_read, !is_read, phy, 5'd0, 2'b10, resets, 15'd0};

    reg sent = 1'b1, driving = 1'b0;
    (* ASYNC_REG = "TRUE" *) reg metastable = 1'b1, level = 1'b1;
    // The second bit of the turnaround, which a PHY pulls low, and the value.
    reg [16:0] heard = 17'd0;
    reg is_right = 1'b0;
    assign mdio = driving ? sent : 1'bz;

    always @(posedge clk) begin
        divider <= divider + 5'd1;
        stepping <= &divider;
        sampling <= divider == 5'd15 && !place[6];
        mdc <= divider[4];
        sent <= frame[~place[5:0]];
        driving <= !place[6] && !(is_read && place[5:0] >= 6'd46);
        {level, metastable} <= {metastable, mdio};
        if (sampling) heard <= {heard[15:0], level};
        is_right <= (heard[15:0] & WRONG) == 16'd0;
        if (stepping) place <= place[6] ? 7'd0 : place + 7'd1;

        if (stepping && place[6]) begin
            is_read <= 1'b1;
            forced <= 1'b0;
            if (is_starting) begin
                phy <= phy + 5'd1;
                {is_starting, is_read} <= {!(&phy), &phy};
            end else if (!is_read) begin
                writes <= writes + 2'd1;
            end else if (heard[16]) begin
                phy <= phy + 5'd1;
            end else if (is_right && (forced || writes != 2'd0)) begin
                {forced, writes} <= {1'b1, 2'd0};
            end else if (!heard[15]) begin
                {is_read, resets} <= {1'b0, !writes[1]};
            end
        end
    end
endmodule

`default_nettype wire
