#![allow(unused_variables)]
use super::{Operand, Operators, Piece};
use crate::check::tree::{Expr, Place, Update};
use crate::rules::{BinaryOp, UnaryOp};
use crate::source::Span;
use crate::syntax::ast::{Operator, Step};
use crate::types::Type;

impl Operators<'_> {
    /// An unsuffixed literal: of the expected type (or its `T`, for `T?`) if it adapts, else `int`.
    /// Reports one that is out of range.
    pub fn integer(&mut self, value: i128, expected: Option<Type>, span: Span) -> Expr { unimplemented!() }
    pub fn unary(&mut self, operator: Operator<UnaryOp>, operand: Expr, span: Span) -> Expr { unimplemented!() }
    /// Every infix operator, the short-circuit ones, `??` and `?:` included.
    pub fn binary(&mut self, operator: Operator<BinaryOp>, left: Operand, right: Operand) -> Expr { unimplemented!() }
    pub fn chain(&mut self, first: Operand, links: Vec<(Operator<BinaryOp>, Operand)>) -> Expr { unimplemented!() }
    /// `target op= operand`, where the target has type `ty`. `None` after an error.
    pub fn update(&mut self, operator: Operator<BinaryOp>, target: Place, ty: Type, operand: Operand) -> Option<Update> { unimplemented!() }
    /// `target++` or `target--`. `None` after an error.
    pub fn step(&mut self, step: Operator<Step>, target: Place, ty: Type) -> Option<Update> { unimplemented!() }
    /// Converts as assignment does, or reports the mismatch at `span`.
    pub fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr { unimplemented!() }
    /// Whether `convert` would succeed. Any closure fits any function type here.
    pub fn can_convert(&self, value: &Expr, to: Type) -> bool { unimplemented!() }
    /// Converts branches or elements to their common type, which it returns. Ignores `Never` ones,
    /// and gives `Never` if there are no others. Reports a mismatch, and then gives `Error`.
    pub fn unify(&mut self, values: Vec<Operand>) -> (Type, Vec<Expr>) { unimplemented!() }
    /// The common type of two types, such as the results of two `return`s. Reports nothing.
    pub fn common_type(&mut self, first: Type, second: Type) -> Option<Type> { unimplemented!() }
    /// `value : to` and `to(value)`.
    pub fn cast(&mut self, value: Operand, to: Type, span: Span) -> Expr { unimplemented!() }
    /// `value ~ to`
    pub fn dynamic_cast(&mut self, value: Expr, to: Type, span: Span) -> Expr { unimplemented!() }
    /// The `bool` that a condition tests.
    pub fn truth(&mut self, value: Expr) -> Expr { unimplemented!() }
    /// Checks that `index` may index or slice `container`, an array, string or tuple. Gives it back
    /// as it is: an `int`, `uint` or `byte`, or of type `Error`.
    pub fn index(&mut self, container: Type, index: Expr, span: Span) -> Expr { unimplemented!() }
    /// Reads `container[index]` where the container is an `any`, or is an array, string or tuple
    /// and the index is an `any`.
    pub fn dynamic_index(&mut self, container: Expr, index: Expr, span: Span) -> Expr { unimplemented!() }
    /// Builds an f-string.
    pub fn text(&mut self, pieces: Vec<Piece>, span: Span) -> Expr { unimplemented!() }
    /// `print`, `println`, `eprint` and `eprintln`.
    pub fn print(&mut self, arguments: Vec<Operand>, to_error: bool, ends_line: bool, span: Span) -> Expr { unimplemented!() }
    /// `intrinsic::show(&target, value)` and `intrinsic::show_quoted`.
    pub fn show(&mut self, target: Place, value: Expr, quoted: bool) -> Expr { unimplemented!() }
    /// `intrinsic::hash(value, seed)`
    pub fn hash(&mut self, value: Expr, seed: Expr) -> Expr { unimplemented!() }
    /// Reports a type that cannot be a map's key. Its structs and enums must be complete.
    pub fn check_key(&mut self, key: Type, span: Span) -> bool { unimplemented!() }
}
