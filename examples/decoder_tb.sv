// A layered min-sum decoder in fixed point, checked against the files of `design vectors`.
// It follows docs/hardware.md. The code comes from the package that `design convert` writes, and
// the decoder's settings from the vectors' settings.hex:
//
//   design convert code.json code.sv
//   design vectors code.json -o vectors
//   iverilog -g2012 -o bench code.sv examples/decoder_tb.sv && vvp bench +vectors=vectors
//
// For a family, name the folder of one length, as in +vectors=vectors/n2080.
module decoder_tb;
  import ldpc_code::*;

  localparam int PLACES = COLUMNS * DEPTH;  // for the shifts of one block row

  int frames, iterations, channel_bits, message_bits, belief_bits;
  int scale_in_sixteenths, offset_in_steps;
  int shifts[0:ROWS*PLACES-1];
  int belief[0:COLUMNS*Z-1];
  int message[0:ROWS*Z*PLACES-1];
  int bit_of[0:PLACES-1], input_of[0:PLACES-1];
  int rows, n, mismatches, llrs, expected;
  string folder;

  function automatic int open_file(input string name);
    int file;
    file = $fopen({folder, "/", name}, "r");
    if (file == 0) $fatal(1, "FAIL: cannot open %s/%s", folder, name);
    return file;
  endfunction

  // The file's next value, which is in two's complement of this many bits.
  function automatic int next_value(input int file, input int bits);
    int value;
    if ($fscanf(file, "%h", value) != 1) $fatal(1, "FAIL: a file of vectors is cut short");
    return (value << (32 - bits)) >>> (32 - bits);
  endfunction

  function automatic int count_values(input string name);
    int file, value, count;
    file  = open_file(name);
    count = 0;
    while ($fscanf(file, "%h", value) == 1) count++;
    $fclose(file);
    return count;
  endfunction

  task automatic read_settings;
    int file;
    file = open_file("settings.hex");
    frames = next_value(file, 32);
    iterations = next_value(file, 32);
    channel_bits = next_value(file, 32);
    message_bits = next_value(file, 32);
    belief_bits = next_value(file, 32);
    scale_in_sixteenths = next_value(file, 32);
    offset_in_steps = next_value(file, 32);
    $fclose(file);
  endtask

  function automatic int saturate(input int value, input int bits);
    int most = (1 << (bits - 1)) - 1;
    return value > most ? most : value < -most ? -most : value;
  endfunction

  task automatic update_check(input int row, input int offset);
    int first = (row * Z + offset) * PLACES;
    int degree = 0, size, least, negatives;
    for (int place = 0; place < PLACES; place++) begin
      if (shifts[row*PLACES+place] >= 0) begin
        bit_of[degree] = place / DEPTH * Z + (offset + shifts[row*PLACES+place]) % Z;
        input_of[degree] = saturate(belief[bit_of[degree]] - message[first+degree], belief_bits);
        degree++;
      end
    end
    for (int own = 0; own < degree; own++) begin
      least = (1 << (belief_bits - 1)) - 1;
      negatives = 0;
      for (int other = 0; other < degree; other++) begin
        if (other != own) begin
          size = input_of[other] < 0 ? -input_of[other] : input_of[other];
          if (size < least) least = size;
          if (input_of[other] < 0) negatives++;
        end
      end
      size = least * scale_in_sixteenths / 16 - offset_in_steps;
      size = saturate(size < 0 ? 0 : size, message_bits);
      message[first+own] = negatives % 2 == 1 ? -size : size;
      belief[bit_of[own]] = saturate(input_of[own] + message[first+own], belief_bits);
    end
  endtask

  initial begin
    if (!$value$plusargs("vectors=%s", folder)) folder = "vectors";
    read_settings();
    // A shorter member leaves out as many block rows as block columns.
    n = count_values("llrs.hex") / frames;
    rows = ROWS - (COLUMNS - n / Z);
    if (n % Z != 0 || rows < 1 || rows > ROWS) begin
      $fatal(1, "FAIL: frames of %0d bits do not fit this code", n);
    end
    llrs = open_file("llrs.hex");
    expected = open_file("beliefs.hex");
    mismatches = 0;
    for (int i = 0; i < ROWS * PLACES; i++) shifts[i] = shifts_at(i);
    for (int frame = 0; frame < frames; frame++) begin
      for (int i = 0; i < n; i++) belief[i] = next_value(llrs, channel_bits);
      for (int i = 0; i < ROWS * Z * PLACES; i++) message[i] = 0;
      for (int iteration = 0; iteration < iterations; iteration++) begin
        for (int layer = 0; layer < ROWS; layer++) begin
          if (layer_order_at(layer) < rows) begin
            for (int offset = 0; offset < Z; offset++) update_check(layer_order_at(layer), offset);
          end
        end
        for (int i = 0; i < n; i++) begin
          if (next_value(expected, belief_bits) != belief[i]) mismatches++;
        end
      end
    end
    if (mismatches != 0) $fatal(1, "FAIL: %0d beliefs differ", mismatches);
    $display("PASS: %0d beliefs agree", frames * iterations * n);
    $finish;
  end
endmodule
