// An encoder that adds one rotated block of Z bits in each clock, by the steps in the package of
// `design convert CODE code.sv --latency D`. It encodes the longest member, whose word starts with
// that of each shorter one.
//
// While it is not `busy`, `load` stores `bits` in block `column`, and `word` shows that block. Load
// each block of information, with zeros for fillers, and then give `start`.
module encoder #(
    parameter int Z = ldpc_code::Z,
    parameter int COLUMN_BITS = $clog2(ldpc_code::COLUMNS)
) (
    input  logic                   clock,
    input  logic                   reset,
    input  logic                   load,
    input  logic [COLUMN_BITS-1:0] column,
    input  logic [          Z-1:0] bits,
    output logic [          Z-1:0] word,
    input  logic                   start,
    output logic                   busy
);
  localparam int STEPS = ldpc_code::ENCODING_STEPS > 2 ? ldpc_code::ENCODING_STEPS : 2;
  localparam int STEP_BITS = $clog2(STEPS), SHIFT_BITS = $clog2(Z);

  logic [COLUMN_BITS-1:0] sources[0:STEPS-1], targets[0:STEPS-1];
  logic [SHIFT_BITS-1:0] shifts[0:STEPS-1];
  logic has_target[0:STEPS-1];
  /* verilator lint_off WIDTH */
  initial
    for (int i = 0; i < ldpc_code::ENCODING_STEPS; i++) begin
      sources[i] = ldpc_code::encoding_at(3 * i);
      shifts[i] = ldpc_code::encoding_at(3 * i + 1);
      targets[i] = ldpc_code::encoding_at(3 * i + 2);
      has_target[i] = ldpc_code::encoding_at(3 * i + 2) != -1;
    end
  /* verilator lint_on WIDTH */

  logic [Z-1:0] blocks[0:ldpc_code::COLUMNS-1];
  logic [Z-1:0] sum, rotated;
  logic [STEP_BITS-1:0] step;
  logic [COLUMN_BITS-1:0] source, target;
  logic [SHIFT_BITS-1:0] shift;
  logic ends_sum;

  assign {source, target} = {sources[step], targets[step]};
  assign {shift, ends_sum} = {shifts[step], has_target[step]};
  assign word = blocks[busy ? source : column];
  rotator #(Z, 1, SHIFT_BITS) turn (word, shift, rotated);

  always_ff @(posedge clock) begin
    if (busy ? ends_sum : load) blocks[busy ? target : column] <= busy ? sum ^ rotated : bits;
    sum  <= busy && !ends_sum ? sum ^ rotated : '0;
    step <= busy ? step + 1'b1 : '0;
    if (reset) busy <= 1'b0;
    else busy <= busy ? step != STEP_BITS'(ldpc_code::ENCODING_STEPS - 1) : start;
  end
endmodule
