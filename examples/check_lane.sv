// The arithmetic of one of the decoder's Z checks, by the rules of docs/hardware.md.
// Its two halves work on different layers in the same clock.
module check_lane #(
    parameter int M = ldpc_code::MESSAGE_BITS,
    parameter int B = ldpc_code::BELIEF_BITS
) (
    // Reading: a belief becomes an input, and joins the summary of its check.
    input  logic signed [  B-1:0] belief,
    input  logic signed [  M-1:0] old_message,
    input  logic        [2*M-2:0] summary_so_far,  // the parity of the signs, and two magnitudes
    output logic signed [  B-1:0] new_input,
    output logic        [2*M-2:0] new_summary,
    // Writing: an input and the whole summary give a message and a belief.
    input  logic signed [  B-1:0] old_input,
    input  logic        [2*M-2:0] summary,
    output logic signed [  M-1:0] new_message,
    output logic signed [  B-1:0] new_belief
);
  localparam int SUM = (B > M ? B : M) + 1, PRODUCT = SUM + 5;
  localparam int MOST_MAGNITUDE = (1 << M - 1) - 1;
  localparam logic signed [SUM-1:0] MOST_BELIEF = SUM'((1 << B - 1) - 1);
  // An offset that is larger than any belief acts like one that is just as large.
  localparam int OFFSET = ldpc_code::OFFSET_IN_STEPS < 1 << B ? ldpc_code::OFFSET_IN_STEPS : 1 << B;

  function automatic logic signed [B-1:0] saturated(input logic signed [SUM-1:0] value);
    if (value > MOST_BELIEF) saturated = B'(MOST_BELIEF);
    else if (value < -MOST_BELIEF) saturated = B'(-MOST_BELIEF);
    else saturated = B'(value);
  endfunction

  // The magnitude of the message that this input would cause. The correction never changes the
  // order of two inputs, so it can come before the search for the least, which is then narrower.
  function automatic logic [M-2:0] corrected(input logic signed [B-1:0] value);
    logic [B-1:0] magnitude;
    logic [PRODUCT-1:0] scaled;
    magnitude = value[B-1] ? -value : value;
    scaled = PRODUCT'(magnitude) * PRODUCT'(ldpc_code::SCALE_IN_SIXTEENTHS) >> 4;
    if (scaled < PRODUCT'(OFFSET + 1)) corrected = '0;
    else if (scaled > PRODUCT'(OFFSET + MOST_MAGNITUDE)) corrected = '1;
    else corrected = (M - 1)'(scaled - PRODUCT'(OFFSET));
  endfunction

  logic parity_so_far, parity;
  logic [M-2:0] least_so_far, second_so_far, own, least, second, others;

  assign {parity_so_far, least_so_far, second_so_far} = summary_so_far;
  assign new_input = saturated(SUM'(belief) - SUM'(old_message));
  assign own = corrected(new_input);
  assign new_summary = {
    parity_so_far ^ new_input[B-1],
    own < least_so_far ? own : least_so_far,
    own < least_so_far ? least_so_far : own < second_so_far ? own : second_so_far
  };

  assign {parity, least, second} = summary;
  assign others = corrected(old_input) == least ? second : least;
  assign new_message = parity ^ old_input[B-1] ? -{1'b0, others} : {1'b0, others};
  assign new_belief = saturated(SUM'(old_input) + SUM'(new_message));
endmodule
