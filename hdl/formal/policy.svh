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

// priority: a member's priority stays from 1 to MEMBERS, whatever phases it hears.
`ifdef MEMBERS
(* hierconn *) wire [7:0] \dut.mac.policy.rotation.current ;
wire [7:0] own_priority = \dut.mac.policy.rotation.current ;
wire is_member = address >= 1 && address <= `MEMBERS;
assign broken_priority = started && is_member && (own_priority < 1 || own_priority > `MEMBERS);
assign covered_priority = is_member && own_priority == `MEMBERS && address != `MEMBERS;
`endif
