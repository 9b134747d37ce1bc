// Counts the ways to place n queens, by backtracking over arrays of attacked lines.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int size;
    bool *columns, *rising, *falling;
} Board;

static void mark(Board *board, int row, int column, bool taken) {
    board->columns[column] = taken;
    board->rising[row + column] = taken;
    board->falling[row - column + board->size] = taken;
}

static bool is_attacked(const Board *board, int row, int column) {
    return board->columns[column] || board->rising[row + column] ||
           board->falling[row - column + board->size];
}

static long count_solutions(Board *board, int row) {
    if (row == board->size) return 1;
    long solutions = 0;
    for (int column = 0; column < board->size; column++) {
        if (!is_attacked(board, row, column)) {
            mark(board, row, column, true);
            solutions += count_solutions(board, row + 1);
            mark(board, row, column, false);
        }
    }
    return solutions;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 8;
    Board board = {
        .size = n,
        .columns = calloc(n, sizeof(bool)),
        .rising = calloc(2 * n, sizeof(bool)),
        .falling = calloc(2 * n, sizeof(bool)),
    };
    printf("%ld\n", count_solutions(&board, 0));
    free(board.columns);
    free(board.rising);
    free(board.falling);
}
