//! Solves a sudoku n times by plain backtracking, with nested tables of the digits in use.

const PUZZLE: &str =
    "800000000003600000070090200050007000000045700000100030001000068008500010090000400";

struct Board {
    cells: Vec<Vec<usize>>,
    rows: Vec<Vec<bool>>,
    columns: Vec<Vec<bool>>,
    boxes: Vec<Vec<bool>>,
}

impl Board {
    fn mark(&mut self, row: usize, column: usize, digit: usize, used: bool) {
        self.cells[row][column] = if used { digit } else { 0 };
        self.rows[row][digit] = used;
        self.columns[column][digit] = used;
        self.boxes[row / 3 * 3 + column / 3][digit] = used;
    }

    fn allows(&self, row: usize, column: usize, digit: usize) -> bool {
        !self.rows[row][digit]
            && !self.columns[column][digit]
            && !self.boxes[row / 3 * 3 + column / 3][digit]
    }

    fn solve(&mut self, cell: usize, guesses: &mut u64) -> bool {
        if cell == 81 {
            return true;
        }
        let (row, column) = (cell / 9, cell % 9);
        if self.cells[row][column] != 0 {
            return self.solve(cell + 1, guesses);
        }
        for digit in 1..10 {
            if self.allows(row, column, digit) {
                *guesses += 1;
                self.mark(row, column, digit, true);
                if self.solve(cell + 1, guesses) {
                    return true;
                }
                self.mark(row, column, digit, false);
            }
        }
        false
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let (mut guesses, mut corners) = (0, 0);
    for round in 0..n {
        let table = || vec![vec![false; 10]; 9];
        let mut board =
            Board { cells: vec![vec![0; 9]; 9], rows: table(), columns: table(), boxes: table() };
        for (cell, c) in PUZZLE.bytes().enumerate() {
            if c != b'0' {
                board.mark(cell / 9, cell % 9, (usize::from(c - b'1') + round) % 9 + 1, true);
            }
        }
        if board.solve(0, &mut guesses) {
            corners += board.cells[8][8];
        }
    }
    println!("{guesses} {corners}");
}
