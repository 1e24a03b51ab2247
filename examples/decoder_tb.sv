// Checks the decoder and the encoder against the files of `design vectors`, and counts the clocks.
//
//   design convert code.json code.sv --latency 4
//   design vectors code.json -o vectors
//   iverilog -g2012 -o bench code.sv examples/*.sv && vvp bench +vectors=vectors
//
// For a family, name the folder of one length, as in +vectors=vectors/n2080.
module decoder_tb;
  import ldpc_code::*;

  localparam int COLUMN_BITS = $clog2(COLUMNS), ITERATION_BITS = $clog2(ITERATIONS + 1);
  localparam int MEMBER_BITS = MEMBERS > 1 ? $clog2(MEMBERS) : 1;

  logic clock = 0, reset = 1, load = 0, decode = 0, encode = 0, is_decoding, is_encoding;
  logic [COLUMN_BITS-1:0] column = 0;
  logic [Z*CHANNEL_BITS-1:0] llrs;
  logic [Z*BELIEF_BITS-1:0] beliefs;
  logic [Z-1:0] bits, word;
  logic [MEMBER_BITS-1:0] member = 0;
  logic [ITERATION_BITS-1:0] iterations;

  decoder decoding (
      .clock, .reset, .load, .column, .llrs, .beliefs, .start(decode), .member, .iterations,
      .busy(is_decoding)
  );
  encoder encoding (
      .clock, .reset, .load, .column, .bits, .word, .start(encode), .busy(is_encoding)
  );

  logic [Z*CHANNEL_BITS-1:0] frame_llrs[0:COLUMNS-1];
  logic [Z-1:0] frame_word[0:COLUMNS-1];
  int frames, columns, clocks, wrong_beliefs, wrong_bits, llr_file, belief_file, word_file;
  string folder;

  task automatic tick;
    #1 clock = 1;
    #1 clock = 0;
  endtask

  function automatic int open_file(input string name);
    int file;
    file = $fopen({folder, "/", name}, "r");
    if (file == 0) $fatal(1, "FAIL: cannot open %s/%s", folder, name);
    return file;
  endfunction

  function automatic int next_value(input int file);
    int value;
    if ($fscanf(file, "%h", value) != 1) $fatal(1, "FAIL: a file of vectors is cut short");
    return value;
  endfunction

  task automatic expect_setting(input int file, input int own, input string name);
    if (next_value(file) != own) $fatal(1, "FAIL: the vectors have another %s", name);
  endtask

  // The vectors must be for the package's decoder, and their length tells the member.
  task automatic read_settings;
    int file, value, values;
    file   = open_file("settings.hex");
    frames = next_value(file);
    expect_setting(file, ITERATIONS, "number of iterations");
    expect_setting(file, CHANNEL_BITS, "width of a channel value");
    expect_setting(file, MESSAGE_BITS, "width of a message");
    expect_setting(file, BELIEF_BITS, "width of a belief");
    expect_setting(file, SCALE_IN_SIXTEENTHS, "scale");
    expect_setting(file, OFFSET_IN_STEPS, "offset");
    file   = open_file("llrs.hex");
    values = 0;
    while ($fscanf(file, "%h", value) == 1) values++;
    for (int i = 0; i < MEMBERS; i++)
      if (values == frames * Z * (COLUMNS - ROWS + member_rows_at(i))) begin
        member  = MEMBER_BITS'(i);
        columns = values / frames / Z;
      end
    if (columns == 0) $fatal(1, "FAIL: the vectors are for no member of the package");
  endtask

  task automatic read_frame;
    for (int l = 0; l < columns; l++) begin
      for (int r = 0; r < Z; r++) begin
        llrs[r*CHANNEL_BITS+:CHANNEL_BITS] = CHANNEL_BITS'(next_value(llr_file));
        bits[r] = 1'(next_value(word_file));
      end
      frame_llrs[l] = llrs;
      frame_word[l] = bits;
    end
  endtask

  // The encoder gets only the information.
  task automatic load_frame;
    load = 1;
    for (int l = 0; l < columns; l++) begin
      column = COLUMN_BITS'(l);
      llrs   = frame_llrs[l];
      bits   = l < COLUMNS - ROWS ? frame_word[l] : '0;
      tick;
    end
    load = 0;
  endtask

  task automatic check_decoding(input int count);
    iterations = ITERATION_BITS'(count);
    decode = 1;
    tick;
    decode = 0;
    for (clocks = 0; is_decoding; clocks++) tick;
    for (int l = 0; l < columns; l++) begin
      column = COLUMN_BITS'(l);
      tick;
      for (int r = 0; r < Z; r++)
        if (beliefs[r*BELIEF_BITS+:BELIEF_BITS] !== BELIEF_BITS'(next_value(belief_file)))
          wrong_beliefs++;
    end
  endtask

  task automatic check_encoding;
    encode = 1;
    tick;
    encode = 0;
    while (is_encoding) tick;
    for (int l = 0; l < columns; l++) begin
      column = COLUMN_BITS'(l);
      tick;
      for (int r = 0; r < Z; r++) if (word[r] !== frame_word[l][r]) wrong_bits++;
    end
  endtask

  initial begin
    if (!$value$plusargs("vectors=%s", folder)) folder = "vectors";
    read_settings;
    llr_file = open_file("llrs.hex");
    belief_file = open_file("beliefs.hex");
    word_file = open_file("codewords.hex");
    tick;
    reset = 0;
    for (int frame = 0; frame < frames; frame++) begin
      read_frame;
      // Iterations overlap in the pipeline, so each count of them is decoded from the start.
      for (int count = 1; count <= ITERATIONS; count++) begin
        load_frame;
        check_decoding(count);
      end
      if (ENCODING_STEPS > 0) check_encoding;
      if (clocks != member_clocks_at(int'(member)))
        $fatal(1, "FAIL: %0d clocks in place of %0d", clocks, member_clocks_at(int'(member)));
    end
    if (wrong_beliefs > 0) $fatal(1, "FAIL: %0d beliefs differ", wrong_beliefs);
    if (wrong_bits > 0) $fatal(1, "FAIL: %0d encoded bits differ", wrong_bits);
    $display("PASS: %0d beliefs and %0d encoded bits agree, in %0d clocks for a frame",
             frames * ITERATIONS * columns * Z, ENCODING_STEPS > 0 ? frames * columns * Z : 0,
             clocks);
    $finish(0);
  end
endmodule
