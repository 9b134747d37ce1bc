// Lets heat spread over a square plate, in single precision.
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 256, CELLS = SIDE * SIDE };

static void spread(const float *restrict old, float *restrict next) {
    for (long row = 1; row < SIDE - 1; row++) {
        for (long i = row * SIDE + 1; i < (row + 1) * SIDE - 1; i++) {
            float around = old[i - 1] + old[i + 1] + old[i - SIDE] + old[i + SIDE];
            next[i] = old[i] + 0.2f * (around - 4 * old[i]);
        }
    }
}

int main(int argc, char **argv) {
    int rounds = argc > 1 ? atoi(argv[1]) : 5;
    float *plate = malloc(CELLS * sizeof *plate), *spare = malloc(CELLS * sizeof *spare);
    for (long i = 0; i < CELLS; i++) {
        plate[i] = spare[i] = (float)(i * i % 97 + 1);
    }
    for (int round = 0; round < rounds; round++) {
        spread(plate, spare);
        spread(spare, plate);
    }
    double total = 0;
    for (long i = 0; i < CELLS; i++) {
        total += plate[i];
    }
    printf("%.3f %.5f\n", total, plate[CELLS / 2 + 9]);
    free(plate);
    free(spare);
}
