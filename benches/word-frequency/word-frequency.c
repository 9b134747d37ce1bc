// Splits n generated lines into words, counts them in a hash map and prints the commonest.
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VOCABULARY 30000
#define LONGEST_WORD 10
#define WORDS_PER_LINE 12

typedef struct {
    char *word;
    size_t length;
    uint64_t hash;
    long count;
} Slot;

// Open addressing with linear probing. The capacity is a power of two.
typedef struct {
    Slot *slots;
    size_t size, capacity;
} Table;

static size_t random_below(uint64_t *state, size_t limit) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (*state >> 33) % limit;
}

static char *random_word(uint64_t *state) {
    size_t length = 3 + random_below(state, 8);
    char *word = calloc(length + 1, 1);
    for (size_t i = 0; i < length; i++) word[i] = 'a' + random_below(state, 26);
    return word;
}

// Early words of the vocabulary are far likelier than late ones, as in real text.
static void random_line(uint64_t *state, char *const *vocabulary, char *line) {
    for (int i = 0; i < WORDS_PER_LINE; i++) {
        size_t limit = (VOCABULARY >> random_below(state, 12)) + 1;
        line = stpcpy(line, vocabulary[random_below(state, limit)]);
        *line++ = ' ';
    }
    *line = '\0';
}

static uint64_t fnv1a(const char *word, size_t length) {
    uint64_t hash = 14695981039346656037u;
    for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)word[i]) * 1099511628211u;
    return hash;
}

static Slot *find(const Table *table, const char *word, size_t length, uint64_t hash) {
    for (size_t i = hash;; i++) {
        Slot *slot = &table->slots[i & (table->capacity - 1)];
        if (!slot->word) return slot;
        if (slot->hash == hash && slot->length == length && !memcmp(slot->word, word, length)) {
            return slot;
        }
    }
}

static void grow(Table *table) {
    Table larger = {calloc(2 * table->capacity, sizeof(Slot)), table->size, 2 * table->capacity};
    for (size_t i = 0; i < table->capacity; i++) {
        Slot slot = table->slots[i];
        if (slot.word) *find(&larger, slot.word, slot.length, slot.hash) = slot;
    }
    free(table->slots);
    *table = larger;
}

static void count_word(Table *table, const char *word, size_t length) {
    if (4 * table->size >= 3 * table->capacity) grow(table);
    uint64_t hash = fnv1a(word, length);
    Slot *slot = find(table, word, length, hash);
    if (!slot->word) {
        *slot = (Slot){strndup(word, length), length, hash, 0};
        table->size++;
    }
    slot->count++;
}

static void count_words(Table *table, const char *line) {
    while (*line) {
        const char *start = line;
        while (*line && !isspace((unsigned char)*line)) line++;
        if (line > start) count_word(table, start, line - start);
        if (*line) line++;
    }
}

static int by_rank(const void *left, const void *right) {
    const Slot *a = left, *b = right;
    if (a->count != b->count) return a->count > b->count ? -1 : 1;
    return strcmp(a->word, b->word);
}

int main(int argc, char **argv) {
    long n = argc > 1 ? atol(argv[1]) : 1000;
    uint64_t state = 1;
    static char *vocabulary[VOCABULARY + 1];
    for (int i = 0; i <= VOCABULARY; i++) vocabulary[i] = random_word(&state);

    Table table = {calloc(16, sizeof(Slot)), 0, 16};
    char line[WORDS_PER_LINE * (LONGEST_WORD + 1) + 1];
    for (long i = 0; i < n; i++) {
        random_line(&state, vocabulary, line);
        count_words(&table, line);
    }

    Slot *ranked = table.slots;
    for (size_t from = 0, to = 0; from < table.capacity; from++) {
        if (table.slots[from].word) ranked[to++] = table.slots[from];
    }
    qsort(ranked, table.size, sizeof *ranked, by_rank);
    printf("%zu distinct words\n", table.size);
    for (size_t i = 0; i < 10 && i < table.size; i++) {
        printf("%8ld %s\n", ranked[i].count, ranked[i].word);
    }

    for (size_t i = 0; i < table.size; i++) free(ranked[i].word);
    free(table.slots);
    for (int i = 0; i <= VOCABULARY; i++) free(vocabulary[i]);
}
