// Enters a loop of n cheap iterations again and again, which shows what entering one costs.
#include <stdio.h>
#include <stdlib.h>

// Below this, starting the threads takes longer than the loop.
#define WORTH_SHARING 4000

static inline void step(long *cells, long i, long round) {
    cells[i] = cells[i] * 31 % 1000003 + round + i;
}

int main(int argc, char **argv) {
    long n = argc > 1 ? atol(argv[1]) : 4;
    long rounds = argc > 1 ? 200000000 / n : 1000;
    long *cells = calloc(n, sizeof *cells), sum = 0;
    for (long round = 0; round < rounds; round++) {
        if (n < WORTH_SHARING) {
            for (long i = 0; i < n; i++) step(cells, i, round);
        } else {
#pragma omp parallel for
            for (long i = 0; i < n; i++) step(cells, i, round);
        }
    }
    for (long i = 0; i < n; i++) sum += cells[i];
    printf("%ld\n", sum);
}
