// Counts the words of n generated texts in one map, and prints the commonest.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VOCABULARY 20000
#define WORDS_IN_TEXT 2000
#define LONGEST_WORD 10
#define SLOTS (1 << 16)

// The word is in one of the texts. A free slot has none.
typedef struct {
    const char *word;
    uint32_t size, hash;
    long count;
} Entry;

static char vocabulary[VOCABULARY][LONGEST_WORD + 1];

static uint64_t mix(long n) {
    uint64_t bits = n * 0x9E3779B97F4A7C15u;
    return (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93u;
}

static void spell(int rank) {
    uint64_t bits = mix(rank + 1);
    for (int i = 0; i < 3 + rank % 8; i++, bits /= 26) vocabulary[rank][i] = 'a' + bits % 26;
}

// Words of low rank are far likelier than the others, as in real text.
static char *text(long number) {
    char *written = malloc(WORDS_IN_TEXT * (LONGEST_WORD + 1) + 1), *end = written;
    for (long position = 0; position < WORDS_IN_TEXT; position++) {
        long bits = mix(number * WORDS_IN_TEXT + position) >> 16;
        long rank = (bits >> 8) % (VOCABULARY >> (bits % 12));
        memcpy(end, vocabulary[rank], LONGEST_WORD);
        end += 3 + rank % 8;
        *end++ = ' ';
    }
    *end = 0;
    return realloc(written, end + 1 - written);
}

static void add(Entry *table, Entry entry) {
    for (size_t slot = entry.hash % SLOTS;; slot = (slot + 1) % SLOTS) {
        Entry *held = &table[slot];
        if (!held->word) {
            *held = entry;
            return;
        }
        if (held->hash == entry.hash && held->size == entry.size &&
            !memcmp(held->word, entry.word, entry.size)) {
            held->count += entry.count;
            return;
        }
    }
}

static void count_words(Entry *table, const char *at) {
    while (*at) {
        Entry entry = {at, 0, 2166136261u, 1};
        for (; *at != ' '; at++, entry.size++) entry.hash = (entry.hash ^ *at) * 16777619u;
        at++;
        add(table, entry);
    }
}

static int by_rank(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    if (a->count != b->count) return a->count > b->count ? -1 : 1;
    // A space follows each word, and sorts before every letter.
    return memcmp(a->word, b->word, (a->size < b->size ? a->size : b->size) + 1);
}

int main(int argc, char **argv) {
    long n = argc > 1 ? atol(argv[1]) : 20;
    for (int rank = 0; rank < VOCABULARY; rank++) spell(rank);
    char **texts = malloc(n * sizeof *texts);
#pragma omp parallel for
    for (long number = 0; number < n; number++) texts[number] = text(number);

    Entry *counts = calloc(SLOTS, sizeof *counts);
#pragma omp parallel
    {
        Entry *own = calloc(SLOTS, sizeof *own);
#pragma omp for schedule(dynamic, 16) nowait
        for (long number = 0; number < n; number++) count_words(own, texts[number]);
#pragma omp critical
        for (int slot = 0; slot < SLOTS; slot++) {
            if (own[slot].word) add(counts, own[slot]);
        }
        free(own);
    }

    int distinct = 0;
    for (int slot = 0; slot < SLOTS; slot++) {
        if (counts[slot].word) counts[distinct++] = counts[slot];
    }
    qsort(counts, distinct, sizeof *counts, by_rank);
    printf("%d distinct words\n", distinct);
    for (Entry *entry = counts; entry < counts + 10 && entry < counts + distinct; entry++) {
        printf("%8ld %.*s\n", entry->count, (int)entry->size, entry->word);
    }
}
