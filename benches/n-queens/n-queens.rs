//! Counts the ways to place n queens, by backtracking over arrays of attacked lines.

struct Board {
    size: usize,
    columns: Vec<bool>,
    rising: Vec<bool>,
    falling: Vec<bool>,
}

impl Board {
    fn mark(&mut self, row: usize, column: usize, taken: bool) {
        self.columns[column] = taken;
        self.rising[row + column] = taken;
        self.falling[row + self.size - column] = taken;
    }

    fn is_attacked(&self, row: usize, column: usize) -> bool {
        self.columns[column] || self.rising[row + column] || self.falling[row + self.size - column]
    }

    fn count_solutions(&mut self, row: usize) -> u64 {
        if row == self.size {
            return 1;
        }
        let mut solutions = 0;
        for column in 0..self.size {
            if !self.is_attacked(row, column) {
                self.mark(row, column, true);
                solutions += self.count_solutions(row + 1);
                self.mark(row, column, false);
            }
        }
        solutions
    }
}

fn main() {
    let n = std::env::args().nth(1).map_or(8, |size| size.parse().unwrap());
    let mut board = Board {
        size: n,
        columns: vec![false; n],
        rising: vec![false; 2 * n],
        falling: vec![false; 2 * n],
    };
    println!("{}", board.count_solutions(0));
}
