//! Interprets bytecode that sums n squares, on a machine held in a struct.

#[derive(Clone, Copy)]
enum Op {
    Push(i64),
    Load(usize),
    Store(usize),
    Duplicate,
    Add,
    Multiply,
    Remainder,
    Less,
    JumpIf(usize),
}

struct Machine {
    stack: Vec<i64>,
    variables: Vec<i64>,
    next: usize,
    steps: u64,
}

impl Machine {
    fn take(&mut self) -> i64 {
        self.stack.pop().unwrap()
    }

    fn binary(&mut self, apply: impl Fn(i64, i64) -> i64) {
        let (right, left) = (self.take(), self.take());
        self.stack.push(apply(left, right));
    }

    fn step(&mut self, op: Op) {
        self.next += 1;
        self.steps += 1;
        match op {
            Op::Push(value) => self.stack.push(value),
            Op::Load(slot) => self.stack.push(self.variables[slot]),
            Op::Store(slot) => self.variables[slot] = self.take(),
            Op::Duplicate => self.stack.push(*self.stack.last().unwrap()),
            Op::Add => self.binary(|a, b| a + b),
            Op::Multiply => self.binary(|a, b| a * b),
            Op::Remainder => self.binary(|a, b| a % b),
            Op::Less => self.binary(|a, b| i64::from(a < b)),
            Op::JumpIf(target) => {
                if self.take() != 0 {
                    self.next = target;
                }
            }
        }
    }

    fn run(&mut self, code: &[Op]) {
        while let Some(&op) = code.get(self.next) {
            self.step(op);
        }
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1000, |size| size.parse().unwrap());
    let code = vec![
        Op::Push(0),
        Op::Store(0),
        Op::Load(1),
        Op::Load(0),
        Op::Duplicate,
        Op::Multiply,
        Op::Add,
        Op::Push(1000003),
        Op::Remainder,
        Op::Store(1),
        Op::Load(0),
        Op::Push(1),
        Op::Add,
        Op::Duplicate,
        Op::Store(0),
        Op::Push(n as i64),
        Op::Less,
        Op::JumpIf(2),
    ];
    let mut machine = Machine { stack: Vec::new(), variables: vec![0, 0], next: 0, steps: 0 };
    machine.run(&code);
    println!("{} {}", machine.variables[1], machine.steps);
}
