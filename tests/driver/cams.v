// Four CAMs behind one bus. `cam` and `crossed` hear their own lines, and the other two have RMII. The second of each
// pair has a host clock. Only the selected one gets clock edges. Beside them is the boards' `phy_setup`.
module cams (
    input  wire [1:0]  select,
    input  wire        clk,
    input  wire        rst,
    input  wire        host_clk,
    input  wire        host_rst,
    input  wire [7:0]  offset,
    input  wire [31:0] wdata,
    input  wire        write,
    input  wire        read,
    input  wire        others,
    // The test has wired this into the CAMs, where it shortens the time limit of an access.
    input  wire        is_hasty,
    output wire [1:0]  line,
    output wire [3:0]  write_ready, read_ready, bvalid, rvalid, irq, sending,
    output wire [7:0]  bresp, rresp,
    output wire [31:0] rdata,
    output wire [3:2]  mdc, mdio_o, mdio_oe,
    input  wire        mdio_i,
    input  wire        setup_clk,
    output wire        setup_mdc, setup_mdio, setup_drives, setup_forced
);
    wire [31:0] answers[0:3];
    assign rdata = answers[select];

`define COMMON(n) .clk(clk && select == n), .rst(rst), .irq(irq[n]), \
    .s_axil_awaddr(offset), .s_axil_awvalid(write), .s_axil_awready(write_ready[n]), \
    .s_axil_wdata(wdata), .s_axil_wstrb(4'hF), .s_axil_wvalid(write), \
    .s_axil_bresp(bresp[2 * n +: 2]), .s_axil_bvalid(bvalid[n]), .s_axil_bready(1'b1), \
    .s_axil_araddr(offset), .s_axil_arvalid(read), .s_axil_arready(read_ready[n]), \
    .s_axil_rdata(answers[n]), .s_axil_rresp(rresp[2 * n +: 2]), .s_axil_rvalid(rvalid[n]), .s_axil_rready(1'b1)

    cam cam (`COMMON(0), .address(16'd1), .line_rx(line[0] | others), .line_tx(line[0]), .line_tx_en(sending[0]));

    crossed crossed (
        `COMMON(1), .address(16'd1), .line_rx(line[1] | others), .line_tx(line[1]), .line_tx_en(sending[1]),
        .host_clk(host_clk && select == 1), .host_rst(host_rst)
    );

`define ETHERNET(n) `COMMON(n), .address(48'h020000000001), \
    .rmii_rxd(2'd0), .rmii_crs_dv(1'b0), .rmii_rx_er(1'b0), .rmii_tx_en(sending[n]), \
    .mdc(mdc[n]), .mdio_i(mdio_i), .mdio_o(mdio_o[n]), .mdio_oe(mdio_oe[n])

    eth eth (`ETHERNET(2));

    crossed_eth crossed_eth (`ETHERNET(3), .host_clk(host_clk && select == 3), .host_rst(host_rst));

    wire mdio = setup_drives ? 1'bz : mdio_i;
    assign {setup_mdio, setup_drives} = {mdio, setup.driving};
    phy_setup setup (.clk(setup_clk), .mdc(setup_mdc), .mdio(mdio), .forced(setup_forced));
endmodule
