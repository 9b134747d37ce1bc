//! Functions that the compiler writes: equality, order, hashes and printed forms of compound types,
//! and the choice of a row at run time for operands of type `any`.
//!
//! May import: `types`, `rules`, `syntax`, `tree`, `resolve`, `operators`.

mod dispatch;
mod equality;
mod order;
mod parts;
mod show;

use std::mem;

use crate::operators::{Builder, Job, Request};
use crate::tree::Expr;
use crate::types::Type;

/// Writes a function into the builder's draft, which must be its own, and defines it. That may ask
/// for more of them, and box more types.
pub fn write(builder: &mut Builder, request: Request) {
    let (name, parameters, result) = request.job.signature();
    let mut reads = Vec::new();
    for &(name, ty, mode) in &parameters {
        let local = builder.local(Some(name), ty, mode);
        reads.push(builder.read(local, ty));
    }
    let operands = parameters.iter().filter(|(name, ..)| !["text", "seed"].contains(name));
    let mut operands: Vec<Type> = operands.map(|&(_, ty, _)| ty).collect();
    operands.dedup();
    let name = format!("std.{name}<{}>", builder.types.names(&operands));
    let boxed = builder.derived.boxed.len();
    let body = builder.body(request.job, &reads[0], &reads[reads.len() - 1]);
    let draft = mem::take(builder.draft);
    builder.instances.define(draft, name, parameters.len(), result, body).span = request.span;
    // A function that still waits for the checker to choose own rows is written again anyway.
    if mem::take(&mut builder.derived.has_listed) && builder.derived.own_rows.open.is_empty() {
        builder.derived.exhaustive.push((request, boxed));
    }
}

impl Builder<'_> {
    /// `first` and `last` read the parameters, of which there are one or two.
    fn body(&mut self, job: Job, first: &Expr, last: &Expr) -> Expr {
        match job {
            Job::Equal(_) => self.write_equal(first, last),
            Job::EqualParts { .. } => self.write_equal_parts(first, last),
            Job::Order { nan, .. } => self.write_order(first, last, nan),
            Job::Hash(_) => self.write_hash(first, last),
            Job::Show(_, quoting) => self.write_show(last, quoting),
            Job::PrintedForm(_) => self.write_printed_form(first),
            Job::Join(_) => self.write_join(first, last),
            Job::ConvertArray { to, .. } => self.write_converted_array(first, to),
            Job::Truth => self.by_held_type(first, Type::BOOL, Builder::truth),
            Job::IsNotNull => self.by_held_type(first, Type::BOOL, Builder::is_not_null),
            Job::TypeName => self.by_held_type(first, Type::STRING, |b, held| b.type_name(&held)),
            Job::PresentValue { result } => self.write_present_value(first, result),
            Job::Decides { op, .. } => {
                self.by_held_type(first, Type::BOOL, |b, held| b.held_decides(op, held))
            }
            Job::Infix { op, result, .. } => self.write_infix(op, first, last, result),
            Job::Prefix { op, result, .. } => self.write_prefix(op, first, result),
            Job::Step { op, allowed } => self.write_step(op, allowed, first),
            Job::Index { .. } => self.write_index(first, last),
        }
    }
}
