// Raises an n by n matrix of transition probabilities to a power, on nested arrays.
#include <stdio.h>
#include <stdlib.h>

#define ROUNDS 150

static double **zeros(int n) {
    double **m = malloc(n * sizeof *m);
    for (int i = 0; i < n; i++) m[i] = calloc(n, sizeof **m);
    return m;
}

static void destroy(int n, double **m) {
    for (int i = 0; i < n; i++) free(m[i]);
    free(m);
}

static double **transitions(int n) {
    double **m = zeros(n);
    for (int i = 0; i < n; i++) {
        double total = 0.0;
        for (int j = 0; j < n; j++) {
            m[i][j] = (i * 7 + j * j) % 23 + 1;
            total += m[i][j];
        }
        for (int j = 0; j < n; j++) m[i][j] /= total;
    }
    return m;
}

static double **multiply(int n, double **a, double **b) {
    double **c = zeros(n);
#pragma omp parallel for
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < n; k++) {
            double factor = a[i][k];
            for (int j = 0; j < n; j++) c[i][j] += factor * b[k][j];
        }
    }
    return c;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 20;
    double **base = transitions(n);
    double **power = transitions(n);
    for (int round = 0; round < ROUNDS; round++) {
        double **next = multiply(n, power, base);
        destroy(n, power);
        power = next;
    }
    double checksum = 0.0;
    for (int i = 0; i < n; i++) checksum += power[i][i] * i;
    printf("%.12f\n", checksum);
    destroy(n, power);
    destroy(n, base);
}
