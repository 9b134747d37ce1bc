// The most prefix reversals that any permutation of n items needs to bring its least to the front.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static int count_flips(int *items) {
    int flips = 0;
    while (items[0] != 0) {
        for (int low = 0, high = items[0]; low < high; low++, high--) {
            int held = items[low];
            items[low] = items[high];
            items[high] = held;
        }
        flips++;
    }
    return flips;
}

// Steps to the next permutation by rotating prefixes. Returns false after the last one.
static bool advance(int n, int *items, int *turns) {
    for (int last = 1; last < n; last++) {
        int first = items[0];
        for (int i = 0; i < last; i++) items[i] = items[i + 1];
        items[last] = first;
        if (++turns[last] <= last) return true;
        turns[last] = 0;
    }
    return false;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 7;
    int items[n], scratch[n], turns[n];
    for (int i = 0; i < n; i++) {
        items[i] = i;
        turns[i] = 0;
    }
    int checksum = 0, most = 0, sign = 1;
    do {
        for (int i = 0; i < n; i++) scratch[i] = items[i];
        int flips = count_flips(scratch);
        if (flips > most) most = flips;
        checksum += sign * flips;
        sign = -sign;
    } while (advance(n, items, turns));
    printf("%d\nPfannkuchen(%d) = %d\n", checksum, n, most);
}
