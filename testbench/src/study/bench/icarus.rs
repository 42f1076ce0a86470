//! Icarus Verilog on a small network. It is no engine, so the wire and the hosts are a few lines of Verilog: one OR
//! without delay, and senders that always have a frame.

use std::fs;

use csma_cam::hdl::Port;

use super::measure::Case;
use super::usage::Usage;
use crate::system::cleanup::temporary_folder;
use crate::system::tool::Tool;
use crate::system::{Error, Result};

pub(super) fn find() -> Result<()> {
    Tool::IVERILOG.find().and(Tool::VVP.find()).map(drop)
}

/// Station-cycles a second of CPU time, without the time that `vvp` takes to load the design.
pub(super) fn rate(case: &Case) -> Result<f64> {
    let circuit = case.scenario()?.design()?.instantiate();
    let source = csma_cam::hdl::verilog(&*circuit, "cam", "").map_err(Error::input)? + &bench(&circuit.ports(), case);
    let folder = temporary_folder()?;
    let (folder, file) = (folder.path(), folder.path().join("bench.v"));
    fs::write(&file, source).map_err(|cause| Error::tool(format!("cannot write {}: {cause}", file.display())))?;
    Tool::IVERILOG.run(folder, ["-g2005", "-o", "bench.vvp", "bench.v"])?;
    let cpu_s = |cycles: u64| -> Result<f64> {
        let before = Usage::of_children()?;
        Tool::VVP.run(folder, ["-n", "bench.vvp", &format!("+cycles={cycles}")])?;
        Ok(Usage::of_children()?.cpu_s_since(before))
    };
    let (loading, whole) = (cpu_s(0)?, cpu_s(case.cycles)?);
    // In a very short run, the difference is noise.
    Ok((case.stations as u64 * case.cycles) as f64 / (whole - loading).max(whole / 10.0))
}

fn bench(ports: &[Port], case: &Case) -> String {
    let connection = |port: &Port| {
        let signal = match port.name {
            "address" => "ADDRESS",
            "line_rx" => "|line",
            "line_tx" => "line[i]",
            "s_axis_tdata" => "index == 1 ? NEIGHBOUR : index",
            "s_axis_tlast" => "index == 17",
            "s_axis_tready" => "ready",
            "s_axis_tvalid" | "m_axis_tready" => "1'b1",
            _ if port.is_input => "1'b0",
            _ => "",
        };
        format!(", .{}({signal})", port.name)
    };
    let (stations, connections) = (case.stations, ports.iter().map(connection).collect::<String>());
    format!(
        "module bench;
    reg clk = 0, rst = 1;
    wire [{stations} - 1:0] line;
    integer cycles;
    genvar i;
    for (i = 0; i < {stations}; i = i + 1) begin : station
        localparam [15:0] ADDRESS = i + 1;
        localparam [7:0] NEIGHBOUR = (i + 1) % {stations} + 1;
        reg [7:0] index = 0;
        wire ready;
        always @(posedge clk) if (ready && !rst) index <= index == 17 ? 0 : index + 1;
        cam cam(.clk(clk), .rst(rst){connections});
    end
    initial if ($value$plusargs(\"cycles=%d\", cycles)) repeat (cycles + 1) begin
        #1 clk = 1;
        #1 clk = 0;
        rst = 0;
    end
endmodule
"
    )
}
