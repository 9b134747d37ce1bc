// Sorts n random integers with quicksort, and n more with merge sort.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SMALL 16

static size_t random_below(uint64_t *state, size_t limit) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (*state >> 33) % limit;
}

static int64_t *random_items(uint64_t *state, size_t n) {
    int64_t *items = malloc(n * sizeof *items);
    for (size_t i = 0; i < n; i++) items[i] = random_below(state, 1000000000);
    return items;
}

static void insertion_sort(int64_t *items, size_t n) {
    for (size_t i = 1; i < n; i++) {
        int64_t item = items[i];
        size_t hole = i;
        for (; hole > 0 && items[hole - 1] > item; hole--) items[hole] = items[hole - 1];
        items[hole] = item;
    }
}

static void quicksort(int64_t *items, size_t n) {
    if (n <= SMALL) {
        insertion_sort(items, n);
        return;
    }
    int64_t pivot = items[n / 2];
    size_t low = 0, high = n - 1;
    for (;;) {
        while (items[low] < pivot) low++;
        while (items[high] > pivot) high--;
        if (low >= high) break;
        int64_t held = items[low];
        items[low++] = items[high];
        items[high--] = held;
    }
    quicksort(items, low);
    quicksort(items + low, n - low);
}

static void merge_sort(int64_t *items, int64_t *scratch, size_t n) {
    if (n <= SMALL) {
        insertion_sort(items, n);
        return;
    }
    size_t half = n / 2;
    merge_sort(items, scratch, half);
    merge_sort(items + half, scratch, n - half);
    memcpy(scratch, items, half * sizeof *items);
    size_t left = 0, right = half, out = 0;
    while (left < half) {
        if (right < n && items[right] < scratch[left]) {
            items[out++] = items[right++];
        } else {
            items[out++] = scratch[left++];
        }
    }
}

static uint64_t checksum(const int64_t *items, size_t n) {
    uint64_t hash = 0;
    for (size_t i = 0; i < n; i++) hash = hash * 31 + items[i];
    return hash;
}

int main(int argc, char **argv) {
    size_t n = argc > 1 ? atol(argv[1]) : 1000;
    uint64_t state = 1;
    int64_t *first = random_items(&state, n);
    quicksort(first, n);
    int64_t *second = random_items(&state, n);
    int64_t *scratch = malloc(n / 2 * sizeof *scratch);
    merge_sort(second, scratch, n);
    printf("%" PRIu64 " %" PRIu64 "\n", checksum(first, n), checksum(second, n));
    free(first);
    free(second);
    free(scratch);
}
