//! The reference evaluator: a tree walker that copies every value in full and optimises nothing.
//! This file runs statements and calls.

mod expression;
mod in_place;
mod library;
mod operators;
mod place;
mod value;

use std::collections::BTreeMap;
use std::mem;

use super::ast::{Action, Expr, Form, Name, Pattern, Program, Statement};
use super::types::Type;
use value::Value;

/// The work that a program may do, counted in values copied.
const FUEL: usize = 150_000;
const MAX_CALL_DEPTH: usize = 12;
const MAX_VALUE_WEIGHT: usize = 600;

/// What a program must do.
pub struct Outcome {
    pub output: String,
    pub ending: Ending,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Normal,
    /// A fault, and its line if that is known.
    Fault(Option<usize>),
    Exit(i32),
}

/// Runs a program. `None` means that it is of no use as a test: see [`Stop::Abandon`].
pub fn evaluate(program: &Program) -> Option<Outcome> {
    let mut state = State::new(program)?;
    let ending = state.run(program, &program.main)?;
    Some(Outcome { output: state.output, ending })
}

enum Stop {
    Break,
    Continue,
    /// One of those two, for the next loop out.
    Outer(Box<Stop>),
    Return(Value),
    Fault,
    Exit(i32),
    /// The program runs too long, does something that the manual leaves open, or has been reduced
    /// to nonsense.
    Abandon,
}

type Step<T> = Result<T, Stop>;
type Frame = BTreeMap<Name, Value>;

/// A program between two statements of `main`.
#[derive(Clone, Default)]
pub struct State {
    constants: Frame,
    frame: Frame,
    output: String,
    work: usize,
    depth: usize,
    line: Option<usize>,
}

impl State {
    pub fn new(program: &Program) -> Option<State> {
        let mut state = State::default();
        for (name, expr) in &program.constants {
            let value = Machine { program, state: &mut state }.value(expr).ok()?;
            state.constants.insert(*name, value);
        }
        Some(state)
    }

    /// Runs further statements of `main`.
    pub fn run(&mut self, program: &Program, statements: &[Statement]) -> Option<Ending> {
        match (Machine { program, state: self }).block(statements) {
            Ok(()) => Some(Ending::Normal),
            Err(Stop::Fault) => Some(Ending::Fault(self.line)),
            Err(Stop::Exit(status)) => Some(Ending::Exit(status)),
            Err(_) => None,
        }
    }
}

struct Machine<'a> {
    program: &'a Program,
    state: &'a mut State,
}

impl Machine<'_> {
    fn spend(&mut self, work: usize) -> Step<()> {
        self.state.work += work;
        if self.state.work > FUEL || work > MAX_VALUE_WEIGHT { Err(Stop::Abandon) } else { Ok(()) }
    }

    fn bind(&mut self, name: Name, value: Value) {
        self.state.frame.insert(name, value);
    }

    fn block(&mut self, block: &[Statement]) -> Step<()> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Step<()> {
        let Statement { action, operands, blocks, line, .. } = statement;
        self.state.line = line.get();
        match action {
            _ if in_place::is_subject(action, operands) => self.in_place(statement)?,
            Action::LetElse(name) => {
                if !self.condition(Some(*name), &operands[0])? {
                    self.block(&blocks[0])?;
                    return Err(Stop::Abandon);
                }
            }
            Action::LeaveOuter { breaks } => {
                return Err(Stop::Outer(Box::new(if *breaks {
                    Stop::Break
                } else {
                    Stop::Continue
                })));
            }
            Action::Let { name, .. } => match self.values(operands)?.pop() {
                Some(value) => self.bind(*name, value),
                None => drop(self.state.frame.remove(name)),
            },
            Action::Destructure(names) => {
                let members = self.value(&operands[0])?.into_items();
                self.state.frame.extend(names.iter().copied().zip(members));
            }
            Action::Evaluate => drop(self.value(&operands[0])?),
            Action::AssignAll => self.assign_all(operands)?,
            Action::Increment => drop(self.update("+", &operands[0], &Expr::int(1))?),
            Action::Print => {
                let values = self.values(operands)?;
                let texts = values.iter().map(Value::printed).collect::<Step<Vec<_>>>()?;
                self.state.output += &(texts.join(" ") + "\n");
            }
            Action::If(binding) => {
                let holds = self.condition(*binding, &operands[0])?;
                self.block(&blocks[usize::from(!holds)])?;
            }
            Action::While(binding) => {
                while self.condition(*binding, &operands[0])? && self.pass(&blocks[0])? {
                    self.state.line = line.get();
                }
            }
            Action::ForRange { counter, inclusive } => {
                self.for_range(*counter, *inclusive, operands, &blocks[0])?;
            }
            Action::ForEach(names) => self.for_each(names, &operands[0], &blocks[0])?,
            Action::Match(patterns) => {
                let subject = self.value(&operands[0])?;
                // The guards are on lines of their own, which nothing records.
                self.state.line = None;
                let arm = self.select(&subject, patterns.iter().zip(&operands[1..]))?;
                self.block(&blocks[arm])?;
            }
            Action::Exit(status) => return Err(Stop::Exit(*status)),
            Action::Panic => return Err(Stop::Fault),
            Action::Break => return Err(Stop::Break),
            Action::Continue => return Err(Stop::Continue),
            Action::Return => {
                return Err(Stop::Return(self.values(operands)?.pop().unwrap_or(Value::Void)));
            }
        }
        Ok(())
    }

    fn condition(&mut self, binding: Option<Name>, condition: &Expr) -> Step<bool> {
        let value = self.value(condition)?;
        Ok(match binding {
            Some(name) => self.matches(&Pattern::Present(name), &value)?,
            None => value.truth(),
        })
    }

    /// Runs the body of a loop once, and tells whether the loop goes on.
    fn pass(&mut self, body: &[Statement]) -> Step<bool> {
        self.spend(10)?;
        match self.block(body) {
            Ok(()) | Err(Stop::Continue) => Ok(true),
            Err(Stop::Break) => Ok(false),
            Err(Stop::Outer(stop)) => Err(*stop),
            Err(stop) => Err(stop),
        }
    }

    fn for_range(
        &mut self,
        counter: Name,
        inclusive: bool,
        range: &[Expr],
        body: &[Statement],
    ) -> Step<()> {
        let values = self.values(range)?;
        let (mut position, end) = (values[0].integer(), values[1].integer());
        let step = values.get(2).map_or(1, Value::integer);
        if step == 0 {
            return Err(Stop::Fault);
        }
        while (end - position).signum() == step.signum() || (inclusive && position == end) {
            self.bind(counter, Value::wrapped(position, &range[0].ty));
            if !self.pass(body)? {
                break;
            }
            position += step;
        }
        Ok(())
    }

    fn for_each(&mut self, names: &[Name], collection: &Expr, body: &[Statement]) -> Step<()> {
        if let Type::Named(_) = collection.ty {
            return self.for_next(names, collection, body);
        }
        let is_map = matches!(collection.ty, Type::Map(..));
        let pairs = match self.value(collection)? {
            Value::Map(entries) => entries,
            sequence => (0..).map(Value::count).zip(sequence.into_items()).collect(),
        };
        for (key, value) in pairs {
            let bound = if names.len() == 2 || is_map { vec![key, value] } else { vec![value] };
            self.state.frame.extend(names.iter().copied().zip(bound));
            if !self.pass(body)? {
                break;
            }
        }
        Ok(())
    }

    fn for_next(&mut self, names: &[Name], source: &Expr, body: &[Statement]) -> Step<()> {
        let next = self.program.overload(Form::Next, std::slice::from_ref(&source.ty));
        let next = Value::Function(next.ok_or(Stop::Abandon)?.name);
        let mut copy = [self.value(source)?];
        for index in 0.. {
            let Some(value) = self.call(&next, &mut copy)?.into_option() else { break };
            let bound =
                if names.len() == 2 { vec![Value::count(index), value] } else { vec![value] };
            self.state.frame.extend(names.iter().copied().zip(bound));
            if !self.pass(body)? {
                break;
            }
        }
        Ok(())
    }

    /// The position of the first arm whose pattern matches and whose guard holds.
    fn select<'e>(
        &mut self,
        subject: &Value,
        arms: impl Iterator<Item = (&'e Pattern, &'e Expr)>,
    ) -> Step<usize> {
        for (position, (pattern, guard)) in arms.enumerate() {
            if self.matches(pattern, subject)? && self.value(guard)?.truth() {
                return Ok(position);
            }
        }
        Err(Stop::Abandon)
    }

    fn matches(&mut self, pattern: &Pattern, value: &Value) -> Step<bool> {
        Ok(match (pattern, value) {
            (Pattern::Wildcard, _) | (Pattern::Null, Value::Optional(None)) => true,
            (Pattern::Bind(name), _) => {
                self.bind(*name, value.clone());
                true
            }
            (Pattern::Present(name), Value::Optional(Some(inner))) => {
                self.matches(&Pattern::Bind(*name), inner)?
            }
            (Pattern::Literal(literal), _) => self.value(literal)?.equals(value),
            (Pattern::Range(low, high), _) => {
                (i128::from(*low)..=i128::from(*high)).contains(&value.integer())
            }
            (Pattern::Tuple(patterns), Value::Tuple(parts)) => self.all_match(patterns, parts)?,
            (Pattern::Variant(_, wanted, patterns), Value::Variant(name, parts)) => {
                wanted == name && self.all_match(patterns, parts)?
            }
            (Pattern::Either(a, b), _) => self.matches(a, value)? || self.matches(b, value)?,
            _ => false,
        })
    }

    fn all_match(&mut self, patterns: &[Pattern], values: &[Value]) -> Step<bool> {
        let mut pairs = patterns.iter().zip(values);
        pairs.try_fold(true, |all, (pattern, value)| Ok(all && self.matches(pattern, value)?))
    }

    /// Calls a function or closure, and leaves in `arguments` the final values of its parameters.
    fn call(&mut self, callee: &Value, arguments: &mut [Value]) -> Step<Value> {
        let caller_line = self.state.line;
        let result = match callee {
            Value::Function(name) => {
                let function = self.program.function(*name).ok_or(Stop::Abandon)?;
                let names: Vec<Name> = function.parameters.iter().map(|p| p.name).collect();
                self.in_frame(Frame::new(), &names, arguments, |machine| {
                    match machine.block(&function.body) {
                        Err(Stop::Return(value)) => Ok(value),
                        Ok(()) if function.result == Type::Void => Ok(Value::Void),
                        Err(stop @ (Stop::Fault | Stop::Exit(_))) => Err(stop),
                        _ => Err(Stop::Abandon),
                    }
                })?
            }
            Value::Closure(closure) => {
                self.state.line = closure.line;
                self.spend(200)?;
                let frame = closure.captures.clone();
                self.in_frame(frame, &closure.parameters, arguments, |m| m.value(&closure.body))?
            }
            _ => unreachable!("not a function"),
        };
        self.state.line = caller_line;
        Ok(result)
    }

    fn in_frame(
        &mut self,
        mut frame: Frame,
        parameters: &[Name],
        arguments: &mut [Value],
        run: impl FnOnce(&mut Self) -> Step<Value>,
    ) -> Step<Value> {
        if self.state.depth == MAX_CALL_DEPTH {
            return Err(Stop::Abandon);
        }
        frame.extend(parameters.iter().copied().zip(arguments.iter().cloned()));
        let caller = mem::replace(&mut self.state.frame, frame);
        self.state.depth += 1;
        let result = run(self);
        self.state.depth -= 1;
        let frame = mem::replace(&mut self.state.frame, caller);
        for (argument, name) in arguments.iter_mut().zip(parameters) {
            *argument = frame[name].clone();
        }
        result
    }
}
