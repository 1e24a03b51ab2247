// A barrel shifter for Z lanes of WIDTH bits: lane r of `out` is lane (r + shift) mod Z of `in`.
module rotator #(
    parameter int Z = 2,
    parameter int WIDTH = 1,
    parameter int SHIFT_BITS = 1
) (
    input  logic [ Z*WIDTH-1:0] in,
    input  logic [SHIFT_BITS-1:0] shift,
    output logic [ Z*WIDTH-1:0] out
);
  always @* begin
    out = in;
    for (int stage = 0; stage < SHIFT_BITS; stage++)
      if (shift[stage]) out = out >> WIDTH * (1 << stage) | out << WIDTH * (Z - (1 << stage));
  end
endmodule
