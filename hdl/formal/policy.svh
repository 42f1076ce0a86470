// The registers of the policies.

// weight: C and C' never exceed HEAVIEST, though they get there. They cannot be negative.
`ifdef HEAVIEST
`ifdef LOGLOG
(* hierconn *) wire [7:0] \dut.mac.policy.c_plus_16 ;
wire [7:0] c = \dut.mac.policy.c_plus_16 ;
`else
(* hierconn *) wire [7:0] \dut.mac.policy.c.eighths ;
wire [7:0] c = \dut.mac.policy.c.eighths ;
`endif
`ifdef LOG_Q
(* hierconn *) wire [7:0] \dut.mac.policy.c_prime.eighths ;
wire [7:0] c_prime = \dut.mac.policy.c_prime.eighths ;
`else
wire [7:0] c_prime = c;
`endif
assign broken_weight = c > `HEAVIEST || c_prime > `HEAVIEST;
assign covered_weight = c == `HEAVIEST && c_prime == `HEAVIEST;
`endif

// priority: the priority stays from 1 to MEMBERS, whatever phases the station hears, and whichever members' addresses
// it is given through its registers.
`ifdef MEMBERS
(* hierconn *) wire [7:0] \dut.mac.policy.rotation.current , \dut.mac.policy.rotation.address ;
wire [7:0] own_address = \dut.mac.policy.rotation.address ;
wire [7:0] own_priority = \dut.mac.policy.rotation.current ;
reg is_member = 1'b0;
always @(posedge clk) is_member <= rst || (is_member && own_address >= 1 && own_address <= `MEMBERS);
assign broken_priority = is_member && (own_priority < 1 || own_priority > `MEMBERS);
assign covered_priority = is_member && own_priority == `MEMBERS && own_address != `MEMBERS;
`endif
