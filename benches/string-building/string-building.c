// Builds n pages of a report, each as one string of formatted rows, and prints them.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROWS 1000

static const char *const COLOURS[] = {"red", "orange", "yellow", "green", "blue", "indigo", "violet"};

typedef struct {
    char *bytes;
    size_t size, capacity;
} Builder;

static size_t random_below(uint64_t *state, size_t limit) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (*state >> 33) % limit;
}

static void append(Builder *builder, const char *bytes, size_t size) {
    if (builder->size + size > builder->capacity) {
        builder->capacity = 2 * (builder->size + size);
        builder->bytes = realloc(builder->bytes, builder->capacity);
    }
    memcpy(builder->bytes + builder->size, bytes, size);
    builder->size += size;
}

static void append_text(Builder *builder, const char *text) { append(builder, text, strlen(text)); }

// Written out because snprintf would make this program several times slower.
static void append_number(Builder *builder, long number) {
    char digits[20], *end = digits + sizeof digits, *start = end;
    unsigned long magnitude = number < 0 ? -(unsigned long)number : (unsigned long)number;
    do {
        *--start = '0' + magnitude % 10;
        magnitude /= 10;
    } while (magnitude != 0);
    if (number < 0) *--start = '-';
    append(builder, start, end - start);
}

static Builder build_page(uint64_t *state, long number) {
    Builder page = {0};
    append_text(&page, "page ");
    append_number(&page, number);
    append_text(&page, "\n");
    long balance = 0;
    for (long row = 0; row < ROWS; row++) {
        const char *colour = COLOURS[random_below(state, sizeof COLOURS / sizeof *COLOURS)];
        long change = (long)random_below(state, 200001) - 100000;
        balance += change;
        append_number(&page, number * ROWS + row);
        append_text(&page, ",");
        append_text(&page, colour);
        append_text(&page, ",");
        append_number(&page, change);
        append_text(&page, ",");
        append_number(&page, balance);
        append_text(&page, "\n");
    }
    return page;
}

int main(int argc, char **argv) {
    long n = argc > 1 ? atol(argv[1]) : 1;
    uint64_t state = 1;
    for (long number = 0; number < n; number++) {
        Builder page = build_page(&state, number);
        fwrite(page.bytes, 1, page.size, stdout);
        free(page.bytes);
    }
}
