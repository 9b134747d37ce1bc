//! Builds a well-typed program from a seed.
//!
//! `main` grows one statement at a time, and each candidate is run at once by the reference
//! evaluator. One that faults or runs too long is thrown away, with the functions made for it. So
//! indices and operands can be chosen boldly, and the program still runs to its end. Some programs
//! then get a last statement that does fault, or that exits.

mod calls;
mod chains;
mod expressions;
mod in_place;
mod knots;
mod literals;
mod loops;
mod operators;
mod own_types;
mod palette;
mod parallel;
mod patterns;
mod places;
mod random;
mod reworking;
mod sharing;
mod small_arrays;
mod statements;
mod twists;
mod walks;

use super::ast::{Action, Block, Expr, Function, Kind, NATIVE_CPU, Name, Program, TRAP_OVERFLOW};
use super::evaluate::{Ending, State};
use super::operators::Rules;
use super::types::Type;
use loops::Counter;
use operators::Row;
pub use random::Random;

const ATTEMPTS_PER_STATEMENT: usize = 12;

/// This many neighbouring seeds agree on their option, so that they can share an executable.
pub const SEEDS_PER_GROUP: u64 = 10;

pub fn generate(seed: u64) -> Program {
    let mut generator = Generator::new(seed);
    generator.choose_types();
    generator.collect_rows();
    generator.declare_constants();
    generator.write_main();
    generator.program
}

/// Each of these options changes which passes run or what they may assume.
fn option(seed: u64) -> Option<&'static str> {
    match seed / SEEDS_PER_GROUP % 8 {
        3 => Some(TRAP_OVERFLOW),
        5 => Some("-g"),
        7 => Some(NATIVE_CPU),
        _ => None,
    }
}

/// One parallel loop changes how the whole executable counts, so most groups have none.
fn has_threads(seed: u64) -> bool {
    seed / SEEDS_PER_GROUP % 5 == 1 || std::env::var_os("FERRULE_PARALLEL").is_some()
}

struct Generator {
    random: Random,
    program: Program,
    /// The compound types in use. Few types mean many chances for two variables to share a value.
    palette: Vec<Type>,
    /// The usual length of an array of scalars. Equal lengths let one loop walk several arrays.
    length: i64,
    rows: Vec<Row>,
    names: usize,
    /// How many more functions the statement of `main` being written may bring with it.
    spare_functions: usize,
    scope: Scope,
}

/// What the code being written can refer to.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    /// The enclosing counted loops, outermost first.
    counters: Vec<Counter>,
    in_loop: bool,
    in_inner_loop: bool,
    /// The signature of the enclosing function, unless that is `main` or a closure.
    function: Option<Function>,
    /// The parameter that bounds the depth of the calls, if the function may call itself.
    recursion: Option<Expr>,
    /// Whether to keep to reads and operators, which leaves a loop fit for versioning.
    plain: bool,
    nesting: usize,
}

#[derive(Clone)]
struct Variable {
    name: Name,
    ty: Type,
    mutable: bool,
}

impl Variable {
    fn read(&self) -> Expr {
        Kind::Variable(self.name).leaf(&self.ty)
    }
}

/// Whether statements of `main` are to let the program go on, or to end it by a fault or an exit.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Return,
    Stop,
}

/// A way to write statements. It gives `None` if the scope lacks what it needs.
type Recipe = fn(&mut Generator) -> Option<Block>;

impl Generator {
    fn new(seed: u64) -> Generator {
        let random = Random::new(seed);
        let rules = random.weighted(&[
            (4, Rules::Standard),
            (1, Rules::Classic),
            (1, Rules::Strict),
            (1, Rules::Math),
            (1, Rules::Script),
            (1, Rules::Loose),
        ]);
        Generator {
            program: Program {
                rules,
                option: option(seed),
                has_threads: has_threads(seed),
                declarations: Default::default(),
                constants: Vec::new(),
                functions: Vec::new(),
                main: Vec::new(),
            },
            palette: Vec::new(),
            // The longest is enough to enter a vectorised loop.
            length: random.weighted(&[(3, 3), (4, 4), (2, 6), (1, 19)]),
            random,
            rows: Vec::new(),
            names: 0,
            spare_functions: 0,
            scope: Scope::default(),
        }
    }

    fn fresh_name(&mut self) -> Name {
        // A function called `f32` would hide the cast.
        self.names += 1 + usize::from(self.names == 31);
        self.names
    }

    fn declare(&mut self, ty: &Type, mutable: bool) -> Variable {
        let variable = Variable { name: self.fresh_name(), ty: ty.clone(), mutable };
        self.scope.variables.push(variable.clone());
        variable
    }

    /// Runs `write`, and then forgets what it did to the scope.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.scope.clone();
        let result = write(self);
        self.scope = outer;
        result
    }

    /// Follows one of the recipes, of which at least one must always succeed.
    fn follow(&mut self, recipes: &[(usize, Recipe)]) -> Block {
        let declared = self.scope.variables.len();
        loop {
            if let Some(block) = self.random.weighted(recipes)(self) {
                return block;
            }
            self.scope.variables.truncate(declared);
        }
    }

    fn declare_constants(&mut self) {
        let ty = self.random.pick(&self.palette);
        if self.random.chance(25) && self.program.declarations.is_printable(&ty) {
            let value = self.literal(&ty);
            let name = self.declare(&ty, false).name;
            self.program.constants.push((name, value));
        }
    }

    fn write_main(&mut self) {
        let mut state = State::new(&self.program).expect("constants are literals");
        let repeated = self.random.pick(&self.palette);
        for ty in [vec![Type::Int], self.palette.clone(), vec![repeated]].concat() {
            self.extend_main(&mut state, Wanted::Return, |g| g.initialize(&ty));
        }
        for _ in 0..self.random.between(3, 6) {
            self.extend_main(&mut state, Wanted::Return, Generator::statements);
        }
        if self.palette.iter().any(|ty| matches!(ty, Type::Map(..))) {
            self.extend_main(&mut state, Wanted::Return, |g| {
                g.follow(&[(9, Generator::entry_round_trip), (1, |g| Some(g.print()))])
            });
        }
        let parallel_loop = |g: &mut Generator| {
            g.follow(&[(30, Generator::parallel_loop), (1, |g| Some(g.print()))])
        };
        for _ in 0..if self.program.has_threads { 2 } else { 0 } {
            self.extend_main(&mut state, Wanted::Return, parallel_loop);
        }
        // A variable that is not printed dies early, so that its last use can move it.
        for variable in self.scope.variables.clone() {
            if self.random.chance(80) && self.program.declarations.is_printable(&variable.ty) {
                let print = Action::Print.on(vec![variable.read()]);
                self.extend_main(&mut state, Wanted::Return, |_| vec![print.clone()]);
            }
        }
        match self.random.below(10) {
            0 | 1 if self.program.has_threads => {
                self.extend_main(&mut state, Wanted::Stop, parallel_loop)
            }
            0 | 1 => self.extend_main(&mut state, Wanted::Stop, |g| {
                g.follow(&[(5, Generator::counted_loop), (1, |g| Some(g.statements()))])
            }),
            2 => self.extend_main(&mut state, Wanted::Stop, |g| g.knot(true).unwrap_or_default()),
            _ => {}
        }
    }

    /// Adds to `main` the first of some candidates that ends as `wanted`.
    fn extend_main(
        &mut self,
        state: &mut State,
        wanted: Wanted,
        candidate: impl Fn(&mut Generator) -> Block,
    ) {
        let (scope, functions) = (self.scope.clone(), self.program.functions.len());
        let is_wanted = |ending: Ending| (ending == Ending::Normal) == (wanted == Wanted::Return);
        for _ in 0..ATTEMPTS_PER_STATEMENT {
            self.spare_functions = if functions < 4 { 2 } else { 0 };
            let statements = candidate(self);
            let mut next = state.clone();
            if next.run(&self.program, &statements).is_some_and(is_wanted) {
                *state = next;
                return self.program.main.extend(statements);
            }
            self.scope = scope.clone();
            self.program.functions.truncate(functions);
        }
    }
}
