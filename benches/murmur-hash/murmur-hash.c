// Hashes overlapping keys of 1 to 200 bytes with the 32-bit MurmurHash3.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 65536 };

static uint32_t rotate_left(uint32_t word, int by) { return word << by | word >> (32 - by); }

static uint32_t scramble(uint32_t word) { return rotate_left(word * 0xcc9e2d51u, 15) * 0x1b873593u; }

static uint32_t murmur(const uint8_t *key, size_t length, uint32_t seed) {
    uint32_t hash = seed;
    size_t tail = length & ~(size_t)3;
    for (size_t i = 0; i < tail; i += 4) {
        uint32_t word;
        memcpy(&word, key + i, sizeof word);
        hash = rotate_left(hash ^ scramble(word), 13) * 5 + 0xe6546b64u;
    }
    uint32_t rest = 0;
    for (size_t i = tail; i < length; i++) {
        rest |= (uint32_t)key[i] << 8 * (i - tail);
    }
    hash ^= scramble(rest) ^ (uint32_t)length;
    hash = (hash ^ hash >> 16) * 0x85ebca6bu;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
    return hash ^ hash >> 16;
}

int main(int argc, char **argv) {
    int rounds = argc > 1 ? atoi(argv[1]) : 2;
    uint8_t *data = malloc(SIZE);
    uint32_t state = 1;
    for (size_t i = 0; i < SIZE; i++) {
        state = state * 1664525 + 1013904223;
        data[i] = state >> 24;
    }
    uint32_t total = 0;
    for (int round = 0; round < rounds; round++) {
        for (size_t start = 0; start < SIZE - 200; start++) {
            total += murmur(data + start, start % 200 + 1, round);
        }
    }
    printf("%08x\n", total);
    free(data);
}
