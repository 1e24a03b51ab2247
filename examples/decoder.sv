// A pipelined, layered min-sum decoder. It reads one block of Z beliefs in a clock, and writes one.
// The code, its schedule and its widths come from `design convert CODE code.sv --latency D`.
//
// While it is not `busy`, `load` stores `llrs` in block `column`, and `beliefs` shows that block a
// clock later. `start` decodes `member`, which must then hold still, as must `iterations`. It is
// `busy` from the clock of its first read to that of its last write. Lane 0 is in the lowest bits.
module decoder #(
    parameter int Z = ldpc_code::Z,
    parameter int C = ldpc_code::CHANNEL_BITS,
    parameter int M = ldpc_code::MESSAGE_BITS,
    parameter int B = ldpc_code::BELIEF_BITS,
    parameter int COLUMN_BITS = $clog2(ldpc_code::COLUMNS),
    parameter int MEMBER_BITS = ldpc_code::MEMBERS > 1 ? $clog2(ldpc_code::MEMBERS) : 1,
    parameter int ITERATION_BITS = $clog2(ldpc_code::ITERATIONS + 1)
) (
    input  logic                      clock,
    input  logic                      reset,
    input  logic                      load,
    input  logic [   COLUMN_BITS-1:0] column,
    input  logic [           Z*C-1:0] llrs,
    output logic [           Z*B-1:0] beliefs,
    input  logic                      start,
    input  logic [   MEMBER_BITS-1:0] member,
    input  logic [ITERATION_BITS-1:0] iterations,  // from 1
    output logic                      busy
);
  localparam int STEPS = ldpc_code::STEPS, BLOCKS = ldpc_code::MOST_BLOCKS;
  localparam int STEP_BITS = $clog2(STEPS), BLOCK_BITS = $clog2(BLOCKS), SHIFT_BITS = $clog2(Z);
  localparam int SLOT_BITS = $clog2(ldpc_code::ROWS + 1), SUMMARY = 2 * M - 1;
  // A layer's summary is ready two clocks after its last read, so that is the least latency.
  localparam int DELAY = ldpc_code::LATENCY - 2;

  // The schedule. A block's number, which is the place of its read, is the address of its messages.
  logic [COLUMN_BITS-1:0] read_columns[0:STEPS-1], write_columns[0:STEPS-1];
  logic [SHIFT_BITS-1:0] read_shifts[0:STEPS-1], write_shifts[0:STEPS-1];
  logic [BLOCK_BITS-1:0] write_blocks[0:STEPS-1];
  logic ends_layer[0:STEPS-1];
  logic [STEP_BITS-1:0] first_steps[0:ldpc_code::MEMBERS-1], last_steps[0:ldpc_code::MEMBERS-1];
  /* verilator lint_off WIDTH */
  initial begin
    for (int i = 0; i < STEPS; i++) begin
      read_columns[i] = ldpc_code::reads_at(3 * i);
      read_shifts[i] = ldpc_code::reads_at(3 * i + 1);
      ends_layer[i] = ldpc_code::reads_at(3 * i + 2);
      write_columns[i] = ldpc_code::writes_at(3 * i);
      write_shifts[i] = (Z - ldpc_code::writes_at(3 * i + 1)) % Z;
      write_blocks[i] = ldpc_code::writes_at(3 * i + 2);
    end
    for (int i = 0; i < ldpc_code::MEMBERS; i++) begin
      first_steps[i] = ldpc_code::member_steps_at(i);
      last_steps[i]  = ldpc_code::member_steps_at(i + 1) - 1;
    end
  end
  /* verilator lint_on WIDTH */

  logic [Z*B-1:0] belief_memory[0:ldpc_code::COLUMNS-1];
  logic [Z*B-1:0] input_memory[0:ldpc_code::COLUMNS-1];  // of the blocks that await their write
  logic [Z*M-1:0] message_memory[0:BLOCKS-1];
  logic [Z*SUMMARY-1:0] summaries[0:(1<<SLOT_BITS)-1];  // a queue of the layers that await theirs
  logic [ldpc_code::COLUMNS-1:0] is_stale;  // from a block's read until its write

  logic [STEP_BITS-1:0] first_step, last_step, read_step, write_step;
  logic [ITERATION_BITS-1:0] reading_iteration, writing_iteration;
  assign first_step = first_steps[member];
  assign last_step  = last_steps[member];

  // The first clock of a read fetches the beliefs and the messages.
  logic is_reading, does_read;
  logic [COLUMN_BITS-1:0] read_column;
  assign read_column = read_columns[read_step];
  assign does_read = is_reading && !is_stale[read_column];

  // The second makes the inputs, and adds them to the layer's summary.
  logic has_fetched, fetched_ends_layer, has_old_messages;
  logic [COLUMN_BITS-1:0] fetched_column;
  logic [SHIFT_BITS-1:0] fetched_shift;
  logic [Z*M-1:0] fetched_messages;
  logic [Z*B-1:0] rotated, new_inputs;
  logic [Z*SUMMARY-1:0] summary_so_far, new_summary;
  logic [SLOT_BITS-1:0] next_slot, write_slot, ready_slot;
  logic [DELAY:0] has_ended;  // bit i: a layer's summary was finished i clocks ago
  rotator #(Z, B, SHIFT_BITS) to_checks (beliefs, fetched_shift, rotated);
  assign has_ended[0] = has_fetched && fetched_ends_layer;
  for (genvar i = 1; i <= DELAY; i++) begin : waiting
    logic earlier;
    always_ff @(posedge clock) earlier <= !reset && has_ended[i-1];
    assign has_ended[i] = earlier;
  end

  // A write takes one clock.
  logic does_write;
  logic [COLUMN_BITS-1:0] write_column;
  logic [SHIFT_BITS-1:0] write_shift;
  logic [BLOCK_BITS-1:0] write_block;
  logic [Z*B-1:0] old_inputs, new_beliefs, rotated_back, widened;
  logic [Z*M-1:0] new_messages;
  logic [Z*SUMMARY-1:0] summary;
  assign write_column = write_columns[write_step];
  assign write_shift = write_shifts[write_step];
  assign write_block = write_blocks[write_step];
  assign does_write = write_slot != ready_slot;
  assign old_inputs = input_memory[write_column];
  assign summary = summaries[write_slot];
  rotator #(Z, B, SHIFT_BITS) to_bits (new_beliefs, write_shift, rotated_back);

  for (genvar r = 0; r < Z; r++) begin : lanes
    assign widened[r*B+:B] = B'($signed(llrs[r*C+:C]));
    check_lane lane (
        .belief(rotated[r*B+:B]),
        .old_message(has_old_messages ? fetched_messages[r*M+:M] : M'(0)),
        .summary_so_far(summary_so_far[r*SUMMARY+:SUMMARY]),
        .new_input(new_inputs[r*B+:B]),
        .new_summary(new_summary[r*SUMMARY+:SUMMARY]),
        .old_input(old_inputs[r*B+:B]),
        .summary(summary[r*SUMMARY+:SUMMARY]),
        .new_message(new_messages[r*M+:M]),
        .new_belief(new_beliefs[r*B+:B])
    );
  end

  always_ff @(posedge clock) begin
    beliefs <= belief_memory[busy ? read_column : column];
    fetched_messages <= message_memory[BLOCK_BITS'(read_step-first_step)];
    fetched_column <= read_column;
    fetched_shift <= read_shifts[read_step];
    fetched_ends_layer <= ends_layer[read_step];
    has_old_messages <= reading_iteration != 1;
    if (has_fetched) input_memory[fetched_column] <= new_inputs;
    if (has_ended[0]) summaries[next_slot] <= new_summary;
    if (has_ended[0] || !busy) summary_so_far <= {Z{1'b0, {(SUMMARY - 1) {1'b1}}}};
    else if (has_fetched) summary_so_far <= new_summary;
    if (does_write) message_memory[write_block] <= new_messages;
    if (busy ? does_write : load)
      belief_memory[busy ? write_column : column] <= busy ? rotated_back : widened;
  end

  always_ff @(posedge clock) begin
    has_fetched <= does_read;
    if (has_ended[0]) next_slot <= next_slot + 1'b1;
    if (has_ended[DELAY]) ready_slot <= ready_slot + 1'b1;
    if (does_read) begin
      is_stale[read_column] <= 1'b1;
      read_step <= read_step == last_step ? first_step : read_step + 1'b1;
      if (read_step == last_step) begin
        reading_iteration <= reading_iteration + 1'b1;
        is_reading <= reading_iteration != iterations;
      end
    end
    if (does_write) begin
      is_stale[write_column] <= 1'b0;
      if (ends_layer[write_step]) write_slot <= write_slot + 1'b1;
      write_step <= write_step == last_step ? first_step : write_step + 1'b1;
      if (write_step == last_step) begin
        writing_iteration <= writing_iteration + 1'b1;
        busy <= writing_iteration != iterations;
      end
    end
    if (start && !busy) begin
      {busy, is_reading} <= 2'b11;
      {read_step, write_step} <= {first_step, first_step};
      reading_iteration <= 1;
      writing_iteration <= 1;
    end
    if (reset) begin
      {busy, is_reading, has_fetched} <= '0;
      {next_slot, ready_slot, write_slot} <= '0;
      is_stale <= '0;
    end
  end
endmodule
