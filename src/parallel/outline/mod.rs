//! Makes a function of each parallel loop, for the runtime to call as `runtime/parallel/` describes.
//!
//! The loop stays too, for a run that is not worth sharing:
//!
//! ```text
//! if stays_plain(count) { for i in range { body } } else { main.parallel(0, count, 0, &xs, &sum, n) }
//!
//! function main.parallel(from, to, log, xs: &[T], sum: &float, n: int) {
//!     if log == 0 { while from < to { sum += recall(&from); } }
//!     else { for i in that part of the range { body, with defer(log, e) for sum += e } }
//! }
//! ```
//!
//! The call looks like any other to the MIR's passes. `codegen/parallel.rs` hands it to the runtime.

mod additions;
mod captures;
mod partial;
mod range;

use std::mem;

use rustc_hash::FxHashMap;

use self::additions::Deferral;
use self::captures::Captures;
use self::range::Range;
use super::path::{Path, Selector};
use super::plan::{Context, Plan};
use super::uses::{Kind, Uses};
use super::{Verbs, for_each_expr, for_each_loop};
use crate::source::Span;
use crate::tree::{
    Argument, Expr, ExprKind, ForRange, Function, FunctionId, Intrinsic, Local, LocalId, Mode,
    Origin, Program, Relation, node,
};
use crate::types::{Type, Types};

/// What the code generator must know about the function of a loop.
#[derive(Clone, Copy, Debug)]
pub struct Outlined {
    /// The number in the loop's [`Intrinsic::StaysPlain`].
    pub number: u32,
    /// How many owned arrays follow the parameters that the runtime gives.
    pub owned_arrays: usize,
    /// Whether each chunk gathers additions in a map or array.
    pub gathers: bool,
}

impl Outlined {
    /// `from`, `to` and `log`.
    pub const RUNTIME_PARAMETERS: usize = 3;
}

/// The locals of a function that is being changed, and the place to give to what is added.
struct Frame<'f> {
    locals: &'f mut Vec<Local>,
    types: &'f Types,
    span: Span,
}

impl Frame<'_> {
    fn add(&mut self, ty: Type, mode: Mode) -> (LocalId, Expr) {
        self.locals.push(Local { name: None, ty, mode, span: self.span });
        let id = LocalId(self.locals.len() as u32 - 1);
        (id, node::local(id, ty, self.span))
    }

    /// Evaluates a value in `code`, and returns what reads it.
    fn hold(&mut self, value: Expr, code: &mut Vec<Expr>) -> Expr {
        if matches!(value.kind, ExprKind::Integer(_)) {
            return value;
        }
        let ((local, read), span) = (self.add(value.ty, Mode::Immutable), value.span);
        code.push(node::bind(local, value, span));
        Expr { span, ..read }
    }

    fn read(&self, path: &Path) -> Expr {
        path.read(self.locals, self.types, self.span)
    }

    fn uint(&self, value: u64) -> Expr {
        node::integer(value, Type::UINT, self.span)
    }
}

struct Outliner<'p> {
    types: &'p Types,
    verbs: &'p Verbs,
    traps_overflow: bool,
    first_id: usize,
    made: Vec<(Function, Outlined)>,
}

/// Rewrites every parallel loop of a checked program, and returns the functions that it has added.
pub fn outline_loops(
    program: &mut Program,
    traps_overflow: bool,
) -> FxHashMap<FunctionId, Outlined> {
    let Program { types, verbs, functions, .. } = program;
    let mut outliner =
        Outliner { types, verbs, traps_overflow, first_id: functions.len(), made: Vec::new() };
    for function in functions.iter_mut().filter(|it| it.origin == Origin::User) {
        let mut body = mem::replace(&mut function.body, node::nothing(function.span));
        let mut literals = FxHashMap::default();
        for_each_expr(&mut body, &mut |expr| match &mut expr.kind {
            ExprKind::Let(local, value)
                if is_literal(&function.locals[local.0 as usize], value) =>
            {
                literals.insert(*local, Expr::clone(value));
            }
            ExprKind::ForRange(range) if range.parallel.is_some() => {
                *expr = outliner.rewrite(ForRange::clone(range), expr.span, function, &literals);
            }
            _ => {}
        });
        function.body = body;
    }
    let add = |(function, outlined)| {
        functions.push(function);
        (FunctionId(functions.len() as u32 - 1), outlined)
    };
    outliner.made.into_iter().map(add).collect()
}

fn is_literal(local: &Local, value: &Expr) -> bool {
    local.mode == Mode::Immutable
        && matches!(value.kind, ExprKind::Integer(_) | ExprKind::Float(..))
}

impl Outliner<'_> {
    /// `literals` are the variables whose values LLVM should see in the function too.
    fn rewrite(
        &mut self,
        mut plain: ForRange,
        span: Span,
        parent: &mut Function,
        literals: &FxHashMap<LocalId, Expr>,
    ) -> Expr {
        let uses = Uses::of(&mut plain, &parent.locals, self.verbs);
        let plan = Plan::of(&uses, &Context { locals: &parent.locals, types: self.types });
        let plan = plan.unwrap_or_else(|_| unreachable!("the checker accepted the loop"));
        let (keyword, mut code) = (uses.parallel.keyword, Vec::new());
        let mut frame = Frame { locals: &mut parent.locals, types: self.types, span: keyword };
        plain.parallel = None;
        let Some(range) = Range::hold(&mut plain, &mut frame, &mut code) else {
            return range::as_loop(plain, span);
        };
        let count = range.count(&mut frame, &mut code);
        let count = frame.hold(count, &mut code);
        let stays_plain = Intrinsic::StaysPlain(self.made.len() as u32);
        let mut reasons = vec![node::intrinsic(
            stays_plain,
            vec![Argument::Value(count.clone())],
            Type::BOOL,
            keyword,
        )];
        reasons.extend(obstacles(&uses, &plan, &frame));
        let mut arguments = [frame.uint(0), count, frame.uint(0)].map(Argument::Value).to_vec();
        let id = FunctionId((self.first_id + self.made.len()) as u32);
        arguments.extend(self.make_function((&plain, &range), (&uses, &plan), parent, literals));
        let (plain, shared) =
            (range::as_loop(plain, span), node::call(id, arguments, Type::VOID, keyword));
        code.push(node::choose(any_of(reasons, keyword), plain, shared, Type::VOID, keyword));
        node::block(code, Type::VOID, span)
    }

    /// Returns the arguments for the parameters after those that the runtime gives.
    fn make_function(
        &mut self,
        (plain, range): (&ForRange, &Range),
        (uses, plan): (&Uses, &Plan),
        parent: &Function,
        literals: &FxHashMap<LocalId, Expr>,
    ) -> Vec<Argument> {
        let (mut locals, span) = (parent.locals.clone(), uses.parallel.keyword);
        let mut frame = Frame { locals: &mut locals, types: self.types, span };
        let mut captures = Captures::new(plan, literals, &mut frame);
        let (mut body, gathers) = self.body(plain, range, (uses, plan), &mut captures, &mut frame);
        let arguments: Vec<Argument> = captures.arguments().collect();
        let function = Function {
            name: format!("{}.parallel", parent.name),
            origin: Origin::User,
            span,
            parameter_count: Outlined::RUNTIME_PARAMETERS + arguments.len(),
            locals: captures.renumber(&mut body, &locals),
            result: Type::VOID,
            body,
            usages: Vec::new(),
        };
        let (number, owned_arrays) = (self.made.len() as u32, plan.owned.len());
        self.made.push((function, Outlined { number, owned_arrays, gathers }));
        arguments
    }

    /// The function's body, and whether it gathers additions in a map or array.
    fn body(
        &self,
        plain: &ForRange,
        range: &Range,
        (uses, plan): (&Uses, &Plan),
        captures: &mut Captures,
        frame: &mut Frame,
    ) -> (Expr, bool) {
        let [from, to, log] = captures.given_by_runtime();
        let mut body = plain.body.clone();
        for_each_loop(&mut body, &mut |inner| inner.parallel = None);
        let mut deferral = Deferral::new(log.clone(), self.verbs, self.traps_overflow);
        deferral.defer_all(&mut body, (uses, plan), captures, frame);
        let part = range.part(plain.counter, body, [&from, &to], captures, frame);
        let (gathers, span) = (deferral.gathers(), frame.span);
        let (run, replay) = deferral.finish(part, [from, to], frame);
        let is_replay = node::compare(log, Relation::Equal, frame.uint(0));
        let mut whole = node::choose(is_replay, replay, run, Type::VOID, span);
        captures.substitute(&mut whole, uses);
        (node::after(captures.prologue(), whole), gathers)
    }
}

/// The tests that hold where a step that the function takes ahead of time would be a fault. The plain
/// loop then has that fault in its proper place.
fn obstacles(uses: &Uses, plan: &Plan, frame: &Frame) -> Vec<Expr> {
    let added_to =
        uses.all.iter().filter(|it| it.kind == Kind::Addition).map(|it| it.path.variable());
    let paths = plan.owned.iter().chain(&plan.read).cloned().chain(added_to);
    let (mut tested, mut obstacles) = (Vec::new(), Vec::new());
    for path in paths {
        for step in (1..=path.selectors.len()).map(|length| path.prefix(length)) {
            if !tested.contains(&step) {
                obstacles.extend(obstacle(&step, frame));
                tested.push(step);
            }
        }
    }
    obstacles
}

/// For the last step of a path.
fn obstacle(path: &Path, frame: &Frame) -> Option<Expr> {
    let (whole, span) = (frame.read(&path.prefix(path.selectors.len() - 1)), frame.span);
    match path.selectors.last()? {
        Selector::Present => {
            let is_present = node::expr(ExprKind::IsPresent(whole.into()), Type::BOOL, span);
            Some(node::compare(is_present, Relation::Equal, node::zero(Type::BOOL, span)))
        }
        Selector::Element(index) => {
            let [index, length] = [index.read(frame.locals, span), node::length(whole)]
                .map(|value| node::scalar_as(value, Type::UINT));
            Some(node::compare(index, Relation::GreaterOrEqual, length))
        }
        _ => None,
    }
}

/// Tests each only if those before it fail.
fn any_of(conditions: Vec<Expr>, span: Span) -> Expr {
    let or = |rest, first| {
        node::choose(first, node::integer(1, Type::BOOL, span), rest, Type::BOOL, span)
    };
    conditions.into_iter().rev().reduce(or).expect("there is a condition")
}
