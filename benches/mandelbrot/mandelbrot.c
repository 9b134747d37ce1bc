// Writes the Mandelbrot set as a square PBM bitmap.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_inside(double cr, double ci) {
    double zr = 0.0, zi = 0.0;
    for (int i = 0; i < 50; i++) {
        double next = zr * zr - zi * zi + cr;
        zi = 2.0 * zr * zi + ci;
        zr = next;
        if (zr * zr + zi * zi > 4.0) return false;
    }
    return true;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 64;
    printf("P4\n%d %d\n", n, n);
    size_t row_size = (n + 7) / 8;
#pragma omp parallel for ordered schedule(dynamic)
    for (int y = 0; y < n; y++) {
        unsigned char row[row_size];
        memset(row, 0, row_size);
        for (int x = 0; x < n; x++) {
            if (is_inside(2.0 * x / n - 1.5, 2.0 * y / n - 1.0)) row[x / 8] |= 128 >> (x % 8);
        }
#pragma omp ordered
        fwrite(row, 1, row_size, stdout);
    }
}
