//! Appends printed forms: those of scalars and strings in place, the rest by derived functions.

use super::{Builder, Job};
use crate::tree::{Argument, Expr, Place};
use crate::types::{Number, Type, TypeKind};

/// How strings and chars appear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quoting {
    Bare,
    /// As inside a container.
    Quoted,
}

impl Builder<'_> {
    /// Appends the printed form of `value` to the string at `target`.
    pub fn show(&mut self, target: Place, value: Expr, quoting: Quoting) -> Expr {
        if let Some(function) = self.types.replacements(value.ty).text {
            let text = self.call_replacement(function, vec![value]);
            return self.show(target, text, Quoting::Bare);
        }
        let word = |b: &Self, value, word: &str| b.sequence([value], b.string(word));
        let (function, argument) = match (self.kind(value.ty), quoting) {
            (TypeKind::Never, _) => return value,
            (TypeKind::Number(Number::Int { signed: true, .. }), _) => {
                ("text_append_int", self.scalar(value, Type::INT))
            }
            (TypeKind::Number(Number::Int { signed: false, .. }) | TypeKind::CPointer, _) => {
                ("text_append_uint", self.scalar(value, Type::UINT))
            }
            (TypeKind::Number(Number::Float { bits: 32 }), _) => {
                ("text_append_f32", self.scalar(value, Type::FLOAT))
            }
            (TypeKind::Number(Number::Float { .. }), _) => ("text_append_float", value),
            (TypeKind::Char, Quoting::Bare) => ("text_append_char", value),
            (TypeKind::Char, Quoting::Quoted) => ("text_append_quoted_char", value),
            (TypeKind::String, Quoting::Bare) => ("text_append", value),
            (TypeKind::String, Quoting::Quoted) => ("text_append_quoted", value),
            (TypeKind::Bool, _) => {
                ("text_append", self.choose(value, self.string("true"), self.string("false")))
            }
            (TypeKind::Null, _) => ("text_append", word(self, value, "null")),
            (TypeKind::Void, _) => ("text_append", word(self, value, "()")),
            (TypeKind::Function(..) | TypeKind::Closure(_), _) => {
                ("text_append", word(self, value, "<function>"))
            }
            (kind, _) => {
                let is_transparent = matches!(kind, TypeKind::Optional(_) | TypeKind::Any);
                let job =
                    Job::Show(value.ty, if is_transparent { quoting } else { Quoting::Quoted });
                let arguments = vec![Argument::InOut(target), Argument::Value(value)];
                return self.call_derived_with(job, arguments);
            }
        };
        self.append_by_runtime(function, target, vec![argument])
    }
}
