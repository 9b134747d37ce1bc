//! Solves hard sudokus by backtracking on the cell with the fewest candidates. Each round renames
//! the digits, which changes the order of the search.

const PUZZLES: [&str; 3] = [
    "800000000003600000070090200050007000000045700000100030001000068008500010090000400",
    "100007090030020008009600500005300900010080002600004000300000010040000007007000300",
    "000000010400000000020000000000050407008000300001090000300400200050100000000806000",
];

/// The masks have bit d set where the digit d is in use.
struct Grid {
    cells: [u32; 81],
    rows: [u32; 9],
    columns: [u32; 9],
    boxes: [u32; 9],
}

fn box_of(cell: usize) -> usize {
    cell / 27 * 3 + cell % 9 / 3
}

impl Grid {
    fn load(puzzle: &str, shift: u32) -> Grid {
        let mut grid = Grid { cells: [0; 81], rows: [0; 9], columns: [0; 9], boxes: [0; 9] };
        for (cell, byte) in puzzle.bytes().enumerate() {
            let digit = u32::from(byte - b'0');
            if digit != 0 {
                grid.toggle(cell, (digit + shift) % 9 + 1);
            }
        }
        grid
    }

    fn toggle(&mut self, cell: usize, digit: u32) {
        self.cells[cell] ^= digit;
        self.rows[cell / 9] ^= 1 << digit;
        self.columns[cell % 9] ^= 1 << digit;
        self.boxes[box_of(cell)] ^= 1 << digit;
    }

    fn candidates(&self, cell: usize) -> u32 {
        0x3FE & !(self.rows[cell / 9] | self.columns[cell % 9] | self.boxes[box_of(cell)])
    }

    fn solve(&mut self, guesses: &mut u64) -> bool {
        let (mut best, mut fewest) = (None, 10);
        for cell in 0..81 {
            if self.cells[cell] == 0 {
                let count = self.candidates(cell).count_ones();
                if count < fewest {
                    (best, fewest) = (Some(cell), count);
                    if count <= 1 {
                        break;
                    }
                }
            }
        }
        let Some(best) = best else { return true };
        let mut untried = self.candidates(best);
        while untried != 0 {
            let digit = untried.trailing_zeros();
            untried &= untried - 1;
            *guesses += 1;
            self.toggle(best, digit);
            if self.solve(guesses) {
                return true;
            }
            self.toggle(best, digit);
        }
        false
    }
}

fn main() {
    let rounds = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let (mut guesses, mut checksum) = (0, 0);
    for round in 0..rounds {
        for puzzle in PUZZLES {
            let mut grid = Grid::load(puzzle, round);
            if grid.solve(&mut guesses) {
                for (cell, &digit) in grid.cells.iter().enumerate() {
                    checksum += cell * cell * digit as usize;
                }
            }
        }
    }
    println!("{guesses} guesses, checksum {checksum}");
}
