// Sums n terms of a series in order, so that every addition is one that must wait for its turn.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BLOCK 8192

int main(int argc, char **argv) {
    long n = argc > 1 ? atol(argv[1]) : 1000;
    double sum = 0.0;
    // A reduction would regroup the additions, and so change the result.
#pragma omp parallel for ordered schedule(dynamic)
    for (long first = 1; first <= n; first += BLOCK) {
        double terms[BLOCK];
        long count = n + 1 - first < BLOCK ? n + 1 - first : BLOCK;
        for (long k = 0; k < count; k++) terms[k] = sin(first + k) / (first + k);
#pragma omp ordered
        for (long k = 0; k < count; k++) sum += terms[k];
    }
    printf("%.15f\n", sum);
}
