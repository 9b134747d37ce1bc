// Counts primes with the sieve of Eratosthenes, at three sizes.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static size_t count_primes(size_t limit) {
    bool *composite = calloc(limit, sizeof *composite);
    size_t count = 0;
    for (size_t i = 2; i < limit; i++) {
        if (!composite[i]) {
            count++;
            for (size_t multiple = 2 * i; multiple < limit; multiple += i) {
                composite[multiple] = true;
            }
        }
    }
    free(composite);
    return count;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 4;
    for (int i = 0; i < 3; i++) {
        size_t limit = (size_t)10000 << (n - i);
        printf("Primes up to %8zu %8zu\n", limit, count_primes(limit));
    }
}
