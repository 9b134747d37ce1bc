// Joins libFuzzer to parsers.fer.

#include <stdint.h>
#include <stdlib.h>

static const uint8_t *input;

void exercise(int64_t size);

uint8_t input_byte(int64_t index) { return input[index]; }

// A fault ends the program by this, and libFuzzer saves an input only after a signal.
void __wrap__exit(int status) { abort(); }

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    input = data;
    exercise((int64_t)size);
    return 0;
}
