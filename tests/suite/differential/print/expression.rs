//! Source text for expressions and patterns, such that the compiler must infer the very types that
//! the generator chose.

use super::{Printer, applied, callee, default};
use crate::differential::ast::{Expr, Form, Kind, Pattern};
use crate::differential::operators::Rules;
use crate::differential::types::{Type, list};

impl Printer<'_> {
    pub(super) fn inferred(&self, expr: &Expr) -> String {
        self.value(expr, false)
    }

    pub(super) fn all(&self, exprs: &[Expr], expected: bool) -> String {
        list(exprs.iter().map(|expr| self.value(expr, expected)))
    }

    /// Prints `expr` so that it holds together under any precedence.
    pub(super) fn operand(&self, expr: &Expr) -> String {
        let text = self.inferred(expr);
        let is_primary = match expr.kind {
            Kind::Integer(_) | Kind::Float(_) => !text.starts_with('-'),
            Kind::Build => matches!(expr.ty, Type::Array(_) | Type::Tuple(_)) || needs_type(expr),
            Kind::Text(_) | Kind::Format | Kind::Null | Kind::Variant(_) => true,
            Kind::Variable(_) | Kind::Function(_) | Kind::Widen | Kind::Cast => true,
            Kind::Member(_) | Kind::Index | Kind::Lookup | Kind::Slice => true,
            Kind::Call(_) | Kind::Method(_) | Kind::Invoke | Kind::Range | Kind::Reference => true,
            _ => false,
        };
        if is_primary { text } else { format!("({text})") }
    }

    pub(super) fn place(&self, place: &Expr) -> String {
        match place.kind {
            Kind::Unwrap => format!("*{}", self.base(&place.operands[0])),
            _ => self.base(place),
        }
    }

    /// A place that a further step may follow.
    fn base(&self, place: &Expr) -> String {
        match (&place.kind, &place.operands[..]) {
            (Kind::Member(index), [record]) => self.base(record) + &member(&record.ty, *index),
            (Kind::Index | Kind::Entry | Kind::Lookup, [container, key]) => {
                format!("{}[{}]", self.base(container), self.inferred(key))
            }
            (Kind::Unwrap, _) => format!("({})", self.place(place)),
            _ => self.operand(place),
        }
    }

    /// `expected` tells whether the context gives the compiler the type of `expr`.
    pub(super) fn value(&self, expr: &Expr, expected: bool) -> String {
        let Expr { kind, ty, operands } = expr;
        if !expected && needs_type(expr) {
            return format!("({} : {ty})", self.value(expr, true));
        }
        let at = |index: usize| self.operand(&operands[index]);
        let bare = |index: usize| self.inferred(&operands[index]);
        let is_math = self.program.rules == Rules::Math;
        match kind {
            Kind::Integer(value) => integer(*value, ty, expected),
            Kind::Float(value) if *ty == Type::Single && (!expected || value.is_nan()) => {
                format!("f32({})", self.inferred(&kind.clone().leaf(&Type::Float)))
            }
            Kind::Float(value) if value.is_nan() => "NAN".into(),
            Kind::Float(value) => format!("{value:?}").replace("inf", "INF"),
            Kind::Text(text) => format!("\"{text}\""),
            Kind::Null => "null".into(),
            Kind::Variable(name) => format!("v{name}"),
            Kind::Function(name) => format!("f{name}"),
            Kind::Closure(names) => {
                let Type::Function(types, _) = ty else { unreachable!("a closure's type") };
                let parameters = names.iter().zip(types).map(|(name, ty)| format!("v{name}: {ty}"));
                format!("|{}| {}", list(parameters), at(0))
            }
            Kind::Build => self.build(ty, operands, expected),
            Kind::Variant(name) => applied(&variant(ty, name), self.all(operands, true)),
            Kind::New => {
                let element = operands.iter().fold(ty, |ty, _| ty.element().unwrap_or(ty));
                let lengths = (0..operands.len()).map(|index| format!("[{}]", bare(index)));
                format!("new {element}{}", lengths.collect::<String>())
            }
            Kind::Format => {
                let fields = (0..operands.len()).map(|index| format!("<{{{}}}>", at(index)));
                format!("f\"{}\"", fields.collect::<String>())
            }
            Kind::Member(index) => at(0) + &member(&operands[0].ty, *index),
            Kind::OptionalMember(index) => format!("{}?.m{index}", at(0)),
            Kind::Range => format!("({}..{})", at(0), at(1)),
            Kind::Index | Kind::Lookup => format!("{}[{}]", at(0), bare(1)),
            Kind::Entry => format!("*{}[{}]", at(0), bare(1)),
            Kind::Slice => format!("{}[{}..{}]", at(0), at(1), at(2)),
            Kind::Unwrap => format!("*{}", at(0)),
            Kind::Try => format!("try {}", at(0)),
            Kind::Length => format!("#{}", at(0)),
            Kind::IsPresent => format!("?{}", at(0)),
            Kind::Widen => at(0),
            Kind::Cast => format!("{ty}({})", bare(0)),
            Kind::Downcast => {
                let Type::Optional(target) = ty else { unreachable!("a downcast's type") };
                format!("{} ~ {target}", at(0))
            }
            Kind::Unary(operator) => format!("{operator}{}", self.unadaptable(&operands[0])),
            // Beside an own row of its operator, an `any` may give anything.
            Kind::Binary(operator)
                if *ty != Type::Any
                    && operands.iter().any(|operand| operand.ty == Type::Any)
                    && self
                        .program
                        .functions
                        .iter()
                        .any(|it| it.form == Form::Operator(operator)) =>
            {
                format!("*({} ~ {ty})", self.operand(&Expr { ty: Type::Any, ..expr.clone() }))
            }
            Kind::Binary(operator) => {
                let left = self.beside(&operands[0], operator, &operands[1]);
                format!("{left} {operator} {}", self.beside(&operands[1], operator, &operands[0]))
            }
            Kind::Chain => format!("{} < {} <= {}", at(0), at(1), at(2)),
            Kind::Not => format!("{}{}", if is_math { "not " } else { "!" }, at(0)),
            Kind::And => format!("{} {} {}", at(0), if is_math { "and" } else { "&&" }, at(1)),
            Kind::Or => format!("{} {} {}", at(0), if is_math { "or" } else { "||" }, at(1)),
            Kind::Coalesce => format!("{} ?? {}", at(0), at(1)),
            Kind::Elvis => format!("{} ?: {}", at(0), at(1)),
            Kind::Choose => format!("{} ? {} : {}", at(0), at(1), at(2)),
            Kind::Match(patterns) => {
                let arms = patterns.iter().zip(operands[1..].chunks(2)).map(|(pattern, arm)| {
                    format!("{} {}", self.arm(pattern, &arm[0]), self.operand(&arm[1]))
                });
                format!("match {} {{ {} }}", at(0), list(arms))
            }
            Kind::Assign => {
                let value = self.value(&operands[1], true);
                format!("{} {} {value}", self.place(&operands[0]), self.equals())
            }
            Kind::Update(operator) => {
                let operand = self.beside(&operands[1], operator, &operands[0]);
                format!("{} {operator}= {operand}", self.place(&operands[0]))
            }
            Kind::Reference => format!("&{}", self.base(&operands[0])),
            Kind::UpdateBy(name) => match self.program.function(*name).map(|it| it.form) {
                Some(Form::Operator(sign)) => {
                    format!("{} {sign}= {}", self.place(&operands[0]), at(1))
                }
                _ => unreachable!("the reducer keeps every operator"),
            },
            Kind::Call(name) => match self.program.function(*name).map(|it| (it.form, it)) {
                Some((Form::Operator(sign), _)) if operands.len() == 1 => {
                    format!("({sign}{})", at(0))
                }
                Some((Form::Operator(sign), _)) => format!("({} {sign} {})", at(0), at(1)),
                // The arguments choose among the functions of a shared name, so they get no types.
                Some((form, function)) => {
                    let expected = form == Form::Named && function.annotated;
                    format!("{}({})", callee(function), self.all(operands, expected))
                }
                None => format!("f{name}()"),
            },
            Kind::Method(name) => {
                let receiver = match operands[0].kind {
                    Kind::Reference => self.base(&operands[0].operands[0]),
                    _ => self.unadaptable(&operands[0]),
                };
                format!("{receiver}.{name}({})", self.all(&operands[1..], false))
            }
            Kind::Invoke => format!("{}({})", at(0), self.all(&operands[1..], false)),
        }
    }

    fn build(&self, ty: &Type, parts: &[Expr], expected: bool) -> String {
        match ty {
            Type::Array(_) => format!("[{}]", self.all(parts, expected)),
            Type::Tuple(_) => format!("({})", self.all(parts, expected)),
            Type::Map(..) => {
                let entries = parts.chunks(2).map(|entry| {
                    format!("{}: {}", self.operand(&entry[0]), self.value(&entry[1], expected))
                });
                format!("{{{}}}", list(entries))
            }
            _ => {
                let values = parts.iter().map(|part| self.value(part, true));
                let written =
                    values.enumerate().filter(|(i, value)| default(&parts[*i].ty) != Some(value));
                let fields = written.map(|(i, value)| format!("m{i}: {value}"));
                format!("{ty} {{ {} }}", list(fields))
            }
        }
    }

    /// An operand of a binary operator. In `standard`, a literal adapts to its neighbour.
    fn beside(&self, operand: &Expr, operator: &str, other: &Expr) -> String {
        let adapts = self.program.rules == Rules::Standard
            && matches!(other.ty, Type::Uint | Type::Byte | Type::Sized(..))
            && !matches!(operator, "<<" | ">>" | "xor");
        match operand.kind {
            Kind::Integer(value @ 0..=127)
                if adapts && operand.ty == other.ty && !matches!(other.kind, Kind::Integer(_)) =>
            {
                value.to_string()
            }
            _ if other.ty.is_scalar() && other.ty != Type::Int => self.unadaptable(operand),
            _ => self.operand(operand),
        }
    }

    /// An operand that keeps its type, even if it is a literal.
    fn unadaptable(&self, operand: &Expr) -> String {
        match (&operand.kind, &operand.ty) {
            (Kind::Integer(value), Type::Int) => format!("int({value})"),
            (Kind::Float(_), Type::Float) => format!("float({})", self.inferred(operand)),
            _ => self.operand(operand),
        }
    }

    /// An arm, up to its arrow.
    pub(super) fn arm(&self, pattern: &Pattern, guard: &Expr) -> String {
        if guard.is_always() {
            format!("{} =>", self.pattern(pattern))
        } else {
            format!("{} if {} =>", self.pattern(pattern), self.operand(guard))
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let all = |parts: &[Pattern]| list(parts.iter().map(|part| self.pattern(part)));
        match pattern {
            Pattern::Wildcard => "_".into(),
            Pattern::Bind(name) => format!("v{name}"),
            Pattern::Literal(literal) => self.value(literal, true),
            Pattern::Range(low, high) => format!("{low}..={high}"),
            Pattern::Tuple(parts) => format!("({})", all(parts)),
            Pattern::Variant(ty, name, parts) => applied(&variant(ty, name), all(parts)),
            Pattern::Null => "null".into(),
            Pattern::Present(name) => format!("?v{name}"),
            Pattern::Either(a, b) => format!("{} | {}", self.pattern(a), self.pattern(b)),
        }
    }
}

/// Whether the expression has its type only where that type is expected.
fn needs_type(expr: &Expr) -> bool {
    match expr.kind {
        Kind::Null | Kind::Widen => true,
        Kind::Build => expr.operands.is_empty(),
        Kind::Variant(_) => matches!(expr.ty, Type::Result(_)),
        _ => false,
    }
}

fn integer(value: i128, ty: &Type, expected: bool) -> String {
    match ty {
        Type::Bool => (value != 0).to_string(),
        Type::Char => format!("'{}'", char::from_u32(value as u32).expect("a valid literal")),
        Type::Uint => format!("{value}u"),
        Type::Byte | Type::Sized(..) if !expected => format!("{ty}({value})"),
        _ => value.to_string(),
    }
}

fn member(record: &Type, index: usize) -> String {
    if matches!(record, Type::Tuple(_)) { format!("[{index}]") } else { format!(".m{index}") }
}

fn variant(ty: &Type, name: &str) -> String {
    if matches!(ty, Type::Result(_)) { name.into() } else { format!("{ty}::{name}") }
}
