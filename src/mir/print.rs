//! The text of `--emit mir`.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::*;
use crate::tree::Primitive;
use crate::types::Type;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let mut functions: Vec<&Function> =
            self.compiled().map(|id| &self.functions[id.0]).collect();
        functions.sort_by_key(|function| (function.origin != tree::Origin::User, function.span));
        for (index, function) in functions.into_iter().enumerate() {
            out.write_str(if index == 0 { "" } else { "\n" })?;
            Printer::new(self, function).write(out)?;
        }
        Ok(())
    }
}

struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
    names: Vec<String>,
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

/// `SignedDivide` as `signed_divide`.
fn snake_case(name: impl fmt::Debug) -> String {
    let mut text = String::new();
    for c in format!("{name:?}").chars().filter(char::is_ascii_alphanumeric) {
        if c.is_ascii_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(c.to_ascii_lowercase());
    }
    text
}

/// Locals are numbered in order of appearance, so the text does not depend on what passes removed.
fn local_names(function: &Function) -> Vec<String> {
    let mut names = vec![String::new(); function.locals.len()];
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    let mut name = |local: Local| {
        if names[local.0].is_empty() {
            let stem = function.variable(local).name.as_deref().unwrap_or("");
            let count = *uses.entry(stem).and_modify(|count| *count += 1).or_insert(1);
            let is_first = count == 1 && !stem.is_empty();
            names[local.0] = if is_first { stem.to_owned() } else { format!("{stem}%{count}") };
        }
    };
    (0..function.parameter_count).map(Local).for_each(&mut name);
    for statement in &function.body {
        statement.kind.visit_places(|place, _| name(place.local));
        statement.kind.defined().into_iter().for_each(&mut name);
    }
    names
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program, function: &'a Function) -> Printer<'a> {
        Printer { program, function, names: local_names(function) }
    }

    fn write(&self, out: &mut Formatter) -> fmt::Result {
        let parameters =
            list(0..self.function.parameter_count, |index| self.parameter(Local(index)));
        let result = self.type_name(self.function.result);
        writeln!(out, "function {}({parameters}) -> {result} {{", self.function.name)?;
        let mut depth = 1;
        for Statement { kind, .. } in &self.function.body {
            depth -= usize::from(matches!(kind, StatementKind::LoopEnd(_)));
            let outdent = if matches!(kind, StatementKind::Label(_)) { 2 } else { 0 };
            writeln!(out, "{:indent$}{}", "", self.statement(kind), indent = 4 * depth - outdent)?;
            depth += usize::from(matches!(kind, StatementKind::LoopStart(..)));
        }
        writeln!(out, "}}")
    }

    fn type_name(&self, ty: Type) -> String {
        self.program.shapes.types.name(ty)
    }

    fn parameter(&self, local: Local) -> String {
        let Variable { ty, holding, .. } = *self.function.variable(local);
        let mode = match holding {
            Holding::InOut => "&",
            Holding::Captured => "captured ",
            _ if !self.program.shapes.is_counted(ty) => "",
            Holding::Owned => "owned ",
            Holding::Borrowed | Holding::Global(_) => "borrowed ",
        };
        format!("{}: {mode}{}", self.names[local.0], self.type_name(ty))
    }

    fn label(&self, label: Label) -> String {
        format!("{}#{}", self.function.labels[label.0], label.0)
    }

    fn statement(&self, statement: &StatementKind) -> String {
        let on = |verb: &str, place: &Place| format!("{verb} {}", self.place(place));
        match statement {
            StatementKind::Let(local, rvalue) => match self.function.variable(*local).ty {
                Type::VOID | Type::NEVER => self.rvalue(rvalue),
                _ => format!("{} = {}", self.names[local.0], self.rvalue(rvalue)),
            },
            StatementKind::Store(place, value) => {
                format!("{} = {}", on("store", place), self.operand(value))
            }
            StatementKind::Check(Check::Bounds(array, index)) => {
                format!("{}, {}", on("check_bounds", array), self.operand(index))
            }
            StatementKind::Check(Check::Present(place)) => on("check_present", place),
            StatementKind::Check(Check::NonZeroStep(step)) => {
                format!("check_step {}", self.operand(step))
            }
            StatementKind::MakeUnique(place) => on("make_unique", place),
            StatementKind::Retain(place) => on("retain", place),
            StatementKind::Release(place) => on("release", place),
            StatementKind::KeepAlive(place) => on("keep_alive", place),
            StatementKind::Label(label) => format!("{}:", self.label(*label)),
            StatementKind::Jump(label) => format!("jump {}", self.label(*label)),
            StatementKind::Branch { condition, then, otherwise, .. } => {
                let (then, otherwise) = (self.label(*then), self.label(*otherwise));
                format!("branch {} ? {then} : {otherwise}", self.operand(condition))
            }
            StatementKind::LoopStart(label, _) => format!("loop {} {{", self.label(*label)),
            StatementKind::LoopEnd(_) => "}".to_owned(),
            StatementKind::Return(_) if self.function.result == Type::VOID => "return".to_owned(),
            StatementKind::Return(value) => format!("return {}", self.operand(value)),
            StatementKind::Unreachable => "unreachable".to_owned(),
        }
    }

    fn rvalue(&self, rvalue: &Rvalue) -> String {
        let apply = |verb: &str, values: &[&Operand]| {
            format!("{verb} {}", list(values, |v| self.operand(v)))
        };
        let gather = |verb: &str, values: &[Operand]| {
            format!("{verb}({})", list(values, |v| self.operand(v)))
        };
        match rvalue {
            Rvalue::Use(value) => self.operand(value),
            Rvalue::Take(place) => format!("take {}", self.place(place)),
            Rvalue::Unary(primitive, a, overflow) => apply(&operation(*primitive, *overflow), &[a]),
            Rvalue::Binary(primitive, a, b, overflow) => {
                apply(&operation(*primitive, *overflow), &[a, b])
            }
            Rvalue::Convert(value) => apply("convert", &[value]),
            Rvalue::Select(condition, a, b) => apply("select", &[condition, a, b]),
            Rvalue::Query(Query::Holds(ty), place) => {
                format!("holds {}, {}", self.place(place), self.type_name(*ty))
            }
            Rvalue::Query(query, place) => format!("{} {}", snake_case(query), self.place(place)),
            Rvalue::Character { text, index, known_ascii } => {
                let verb = if *known_ascii { "ascii_character" } else { "character" };
                format!("{verb} {}, {}", self.place(text), self.operand(index))
            }
            Rvalue::Borrow(value) => apply("borrow", &[value]),
            Rvalue::FromAny(place) => format!("from_any {}", self.place(place)),
            Rvalue::Aggregate(kind, parts) => gather(&self.aggregate(*kind), parts),
            Rvalue::Filled(length, value) => apply("filled", &[length, value]),
            Rvalue::StackArray(elements) => gather("stack_array", elements),
            Rvalue::Call(callee, arguments) => {
                format!("{}({})", self.callee(callee), list(arguments, |a| self.argument(a)))
            }
        }
    }

    fn aggregate(&self, kind: Aggregate) -> String {
        match kind {
            Aggregate::Function(id) => format!("function {}", self.program.functions[id.0].name),
            Aggregate::Variant(index) => format!("variant#{index}"),
            Aggregate::Rebuilt(Some(index)) => format!("rebuilt_variant#{index}"),
            Aggregate::Rebuilt(None) => "rebuilt".to_owned(),
            other => snake_case(other),
        }
    }

    fn callee(&self, callee: &Callee) -> String {
        match callee {
            Callee::Function(id) => format!("call {}", self.program.functions[id.0].name),
            Callee::Value(place) => format!("call_value {}", self.place(place)),
            Callee::Intrinsic(intrinsic) => format!("intrinsic {}", snake_case(intrinsic)),
            Callee::Runtime(function) => format!("runtime {}", function.name),
            Callee::Extern(id) => format!("extern {}", self.program.externs[id.0 as usize].symbol),
        }
    }

    fn argument(&self, argument: &Argument) -> String {
        match argument {
            Argument::Owned(value) | Argument::Borrowed(value) => self.operand(value),
            Argument::InOut(place) => format!("&{}", self.place(place)),
        }
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Constant(constant) => self.constant(constant),
            Operand::Copy(place) => self.place(place),
            Operand::Move(place) => format!("move {}", self.place(place)),
        }
    }

    fn constant(&self, constant: &Constant) -> String {
        match constant {
            Constant::Integer(bits, Type::BOOL) => (*bits != 0).to_string(),
            Constant::Integer(bits, Type::INT) => (*bits as i64).to_string(),
            Constant::Integer(bits, ty) => {
                let value = if ty.is_signed() { i128::from(*bits as i64) } else { (*bits).into() };
                format!("{}({value})", self.type_name(*ty))
            }
            Constant::Float(value, Type::FLOAT) => format!("{value:?}"),
            Constant::Float(value, _) => format!("f32({:?})", *value as f32),
            Constant::Text(text) => format!("{text:?}"),
            Constant::Bytes(bytes) => format!("b\"{}\"", bytes.escape_ascii()),
            Constant::Zero(ty) => format!("zero {}", self.type_name(*ty)),
            Constant::Vacant(_) => "vacant".to_owned(),
            Constant::Aggregate(_, kind, parts) => {
                format!(
                    "static {}({})",
                    self.aggregate(*kind),
                    list(parts.iter(), |p| self.constant(p))
                )
            }
        }
    }

    fn place(&self, place: &Place) -> String {
        let shapes = &self.program.shapes;
        let (mut text, mut ty) =
            (self.names[place.local.0].clone(), self.function.variable(place.local).ty);
        for &step in &place.path {
            text += &match step {
                Projection::Field { index, .. } => {
                    format!(".{}", shapes.types.fields(ty)[index].name)
                }
                Projection::Payload { variant, index, .. } => {
                    format!(".{}.{index}", shapes.types.variants(ty)[variant].name)
                }
                Projection::Element(index) => format!("[{}]", self.operand(&index.into())),
                Projection::Present => ".present".to_owned(),
            };
            ty = shapes.projected_type(ty, step);
        }
        text
    }
}

fn operation(primitive: Primitive, overflow: Overflow) -> String {
    let suffix = if overflow == Overflow::Trap { "_or_trap" } else { "" };
    snake_case(primitive) + suffix
}
