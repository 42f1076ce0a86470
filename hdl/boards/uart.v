// A UART with eight data bits, no parity and one stop bit.
`default_nettype none

// A byte that completes while the last still waits replaces it.
module uart_receiver #(
    parameter CLOCKS_PER_BIT = 104
) (
    input  wire clk,
    input  wire pin,  // asynchronous
    output reg [7:0] data = 8'd0,
    output reg valid = 1'b0,
    input  wire ready
);
    reg [1:0] synchroniser = 2'b11;
    reg [$clog2(CLOCKS_PER_BIT) - 1:0] countdown = 0;
    reg [3:0] bits_left = 4'd0;
    reg [7:0] shifter = 8'd0;
    wire level = synchroniser[1];

    always @(posedge clk) begin
        synchroniser <= {synchroniser[0], pin};
        if (ready) valid <= 1'b0;
        if (bits_left == 4'd0) begin
            countdown <= CLOCKS_PER_BIT / 2;
            if (!level) bits_left <= 4'd10;
        end else if (countdown != 0) begin
            countdown <= countdown - 1'b1;
        end else begin
            countdown <= CLOCKS_PER_BIT - 1;
            shifter <= {level, shifter[7:1]};
            // A start bit that has gone by its middle was a glitch.
            bits_left <= bits_left == 4'd10 && level ? 4'd0 : bits_left - 4'd1;
            if (bits_left == 4'd1 && level) begin
                data <= shifter;
                valid <= 1'b1;
            end
        end
    end
endmodule

module uart_sender #(
    parameter CLOCKS_PER_BIT = 104
) (
    input  wire clk,
    input  wire [7:0] data,
    input  wire valid,
    output wire ready,
    output wire pin
);
    reg [$clog2(CLOCKS_PER_BIT) - 1:0] countdown = 0;
    reg [3:0] bits_left = 4'd0;
    reg [8:0] shifter = 9'h1ff;

    assign ready = bits_left == 4'd0;
    assign pin = shifter[0];

    always @(posedge clk) begin
        countdown <= ready || countdown == 0 ? CLOCKS_PER_BIT - 1 : countdown - 1'b1;
        if (ready && valid) begin
            shifter <= {data, 1'b0};
            bits_left <= 4'd10;
        end else if (!ready && countdown == 0) begin
            shifter <= {1'b1, shifter[8:1]};
            bits_left <= bits_left - 4'd1;
        end
    end
endmodule

`default_nettype wire
