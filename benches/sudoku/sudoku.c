// Solves hard sudokus by backtracking on the cell with the fewest candidates. Each round renames
// the digits, which changes the order of the search.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const PUZZLES[] = {
    "800000000003600000070090200050007000000045700000100030001000068008500010090000400",
    "100007090030020008009600500005300900010080002600004000300000010040000007007000300",
    "000000010400000000020000000000050407008000300001090000300400200050100000000806000",
};

// The masks have bit d set where the digit d is in use.
typedef struct {
    unsigned cells[81], rows[9], columns[9], boxes[9];
} Grid;

static int box_of(int cell) { return cell / 27 * 3 + cell % 9 / 3; }

static void toggle(Grid *grid, int cell, int digit) {
    grid->cells[cell] ^= digit;
    grid->rows[cell / 9] ^= 1u << digit;
    grid->columns[cell % 9] ^= 1u << digit;
    grid->boxes[box_of(cell)] ^= 1u << digit;
}

static unsigned candidates(const Grid *grid, int cell) {
    return 0x3FE & ~(grid->rows[cell / 9] | grid->columns[cell % 9] | grid->boxes[box_of(cell)]);
}

static bool solve(Grid *grid, long *guesses) {
    int best = -1, fewest = 10;
    for (int cell = 0; cell < 81; cell++) {
        if (grid->cells[cell] == 0) {
            int count = __builtin_popcount(candidates(grid, cell));
            if (count < fewest) {
                best = cell;
                fewest = count;
                if (count <= 1) break;
            }
        }
    }
    if (best < 0) return true;
    for (unsigned untried = candidates(grid, best); untried != 0; untried &= untried - 1) {
        int digit = __builtin_ctz(untried);
        ++*guesses;
        toggle(grid, best, digit);
        if (solve(grid, guesses)) return true;
        toggle(grid, best, digit);
    }
    return false;
}

static Grid load(const char *puzzle, int shift) {
    Grid grid = {0};
    for (int cell = 0; cell < 81; cell++) {
        int digit = puzzle[cell] - '0';
        if (digit != 0) toggle(&grid, cell, (digit + shift) % 9 + 1);
    }
    return grid;
}

int main(int argc, char **argv) {
    int rounds = argc > 1 ? atoi(argv[1]) : 1;
    long guesses = 0, checksum = 0;
    for (int round = 0; round < rounds; round++) {
        for (size_t i = 0; i < sizeof PUZZLES / sizeof *PUZZLES; i++) {
            Grid grid = load(PUZZLES[i], round);
            if (solve(&grid, &guesses)) {
                for (int cell = 0; cell < 81; cell++) checksum += cell * cell * grid.cells[cell];
            }
        }
    }
    printf("%ld guesses, checksum %ld\n", guesses, checksum);
}
